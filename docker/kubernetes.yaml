apiVersion: apps/v1
kind: Deployment
metadata:
  name: hra
spec:
  selector:
    matchLabels: { app: hra }
  template:
    metadata:
      labels: { app: hra }
    spec:
      automountServiceAccountToken: false
      # Otherwise Kubernetes sets variables such as HRA_PORT, after the Service's name.
      enableServiceLinks: false
      # A request may wait for one deadline and run for another.
      terminationGracePeriodSeconds: 140
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: hra
          image: hra-service:0.1.0 # built from the Dockerfile; name your registry here
          ports:
            - { name: http, containerPort: 8000 }
          env:
            - name: HRA_API_KEYS
              valueFrom:
                secretKeyRef: { name: hra, key: api-keys }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { cpu: "2", memory: 6Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          startupProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /ready, port: http }
          livenessProbe:
            httpGet: { path: /health, port: http }
            timeoutSeconds: 5
          lifecycle:
            # Keeps answering until the Service has stopped sending requests here.
            preStop:
              exec: { command: [sleep, "5"] }
---
apiVersion: v1
kind: Service
metadata:
  name: hra
spec:
  selector: { app: hra }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: hra
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: hra }
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
