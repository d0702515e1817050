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
      # This and the memory suit the default settings: see docs/deployment.md. It includes preStop.
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: hra
          image: hra-service:0.2.0 # built from the Dockerfile; name your registry here
          ports:
            - { name: http, containerPort: 8000 }
          env:
            - name: HRA_API_KEYS
              valueFrom:
                secretKeyRef: { name: hra, key: api-keys }
          resources:
            requests: { cpu: "1", memory: 8192Mi }
            limits: { cpu: "2", memory: 8192Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          startupProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
            # Time enough to compile, should the image's kernels be of no use.
            failureThreshold: 90
          readinessProbe:
            httpGet: { path: /ready, port: http }
            timeoutSeconds: 5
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
