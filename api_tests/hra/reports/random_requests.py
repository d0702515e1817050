"""Seeded requests for every route, with ids that spreadsheets like to change. Illustrative."""

import random

TEXTS = [
    *("1.10", "1.1", "007", "1e3", "1,234", "50%", "1/3", "-", "=x", "+1", "'a", "@b", "TRUE"),
    *(" padded ", "padded", "two  spaces", "Total", "total", "a;b", "a; b", "a / b", "a,b", " "),
    *("2024-01-02", "1-2", "12:30:00", "Mar 3", "#N/A", "#1", "#", "*", "####", "Err:502"),
    *("value", "id", "null", "{}", "[]", "yes", '"', '""', '"q"', 'say "no"', "back\\", "~1"),
    *("two\nlines", "tab\t", "\r", "\x01", "_x000D_", "_x0041_", "no\xa0break", "\u200bunseen"),
    *("牽引車", "😀", "<r><t>x</t></r>", "a&b", "\uffff", "Input SHA-256", "1: a", "task"),
]
RULES = ["dempster", "conflict_redistribution", "mean", "murphy", "yager", "dubois_prade", "pcr6"]


class Draw(random.Random):
    def ids(self, least, most=None):
        return self.sample(TEXTS, self.randint(least, most or least))

    def number(self, low, high):
        number = self.uniform(low, high)
        return self.choice([number, min(max(round(number, 3), low), high)])

    def some(self, **fields):
        return {name: value for name, value in fields.items() if self.random() < 0.5}

    def thing(self, name, **fields):
        words = self.some(name=self.choice(["", *TEXTS]), note=self.choice(["", *TEXTS]))
        return {"id": name, **words, **fields}

    def amounts(self, names, low=0.1, high=1):
        return {name: self.number(low, high) for name in self.sample(names, len(names))}

    def shares(self, count):
        amounts = [self.uniform(0.1, 1) for _ in range(count)]
        return [amount / sum(amounts) for amount in amounts]

    def sources(self, frame):
        def opinion():
            if self.random() < 0.5:
                return {"scores": self.amounts(frame)}
            sets = [frame, frame[:1], frame[1:]]
            pairs = zip(sets, self.shares(3), strict=True)
            return {"masses": [{"set": members, "mass": mass} for members, mass in pairs]}

        return [
            self.thing(name, **opinion(), **self.some(reliability=self.number(0.5, 1)))
            for name in self.ids(2, 4)
        ]

    def anchors(self):
        return [
            {"sli": sli, "hep": hep * self.number(0.5, 1)}
            | self.some(error_factor=self.number(1, 5), note=self.choice(TEXTS))
            for sli, hep in ((1, 0.1), (9, 1e-5))
        ]

    def decisions(self, **changes):
        measures = [self.thing(m, cost=self.number(1, 5), **changes) for m in self.ids(1, 3)]
        return self.some(
            uncertainty={"samples": 100} | self.some(seed=self.randrange(2**32)),
            improvements=self.choice([{}, {"measures": measures} | self.some(budget=4)]),
        )

    def slim(self):
        psfs, experts = self.ids(2, 10), self.ids(3, 12)

        def rating():
            panel = self.sample(experts, self.randint(1, len(experts)))
            given = self.amounts(panel, 1, 9)
            return self.choice([self.number(1, 9), given, list(given.values())])

        tasks = [
            self.thing(
                t, ratings={p: rating() for p in psfs}, **self.some(weights=self.amounts(psfs))
            )
            for t in self.ids(2, 5)
        ]
        fused = {"expert_weights": self.sources(psfs), "rule": self.choice(RULES[:4])}
        return {
            "psfs": [*map(self.thing, psfs)],
            "tasks": tasks,
            "calibration": self.anchors()
            + [{"task": tasks[0]["id"], "hep": 1e-3}] * self.randint(0, 1),
            **self.choice([{"weights": self.amounts(psfs)}, fused]),
            **self.some(scale={"min": 0, "max": 10}),
            **self.decisions(ratings={psfs[0]: 1}),
        }

    def operation(self):
        psfs = self.ids(2, 3)
        priors = [
            {"rating": 3},
            {"mean": self.number(4, 6), "sd": self.number(1, 2)},
            {"ratings": [3, 5, 7], "probabilities": self.shares(3)},
            {"ratings": [3], "counts": [4]},
            {"ratings": [*range(1, 10)], "counts": [self.randint(1, 9) for _ in range(9)]},
        ]
        return {
            "psfs": [self.thing(psf, prior=self.choice(priors)) for psf in psfs],
            "tasks": [self.thing(task, weights=self.amounts(psfs)) for task in self.ids(2, 3)],
            "calibration": self.anchors(),
            **self.some(discretization="equal_frequency"),
        }

    def bn_slim(self):
        study = self.operation()
        psf, task = study["psfs"][0]["id"], study["tasks"][0]["id"]
        facts = self.some(total=True, tasks={task: self.random() < 0.5}, ratings={psf: 3})
        return study | self.some(evidence=facts, seed=7) | self.decisions(ratings={psf: 1})

    def fuse(self):
        frame = self.ids(2, 4)
        return {"frame": frame, "sources": self.sources(frame), "rule": self.choice(RULES)}

    def pairwise(self, items=None):
        items, experts = items or self.ids(4, 6), self.ids(1, 3)
        profile = {"position": "engineer", "education": "phd", "job_title": "director"}
        standing = self.choice(
            [
                {"credibility": 1 / len(experts)},
                {"scores": self.choice([[3], [1, 2.5]])},
                {"profile": profile | {"years_of_service": 12}},
            ]
        )

        def comparison(names):
            cells = [2, 1 / 3, "1/3", "2", [1, 2, 3], ["1/3", 0.5, "1"]]
            span = range(len(names))
            matrices = {
                e: [
                    [self.choice(cells) if i < j else 1 if i == j else None for j in span]
                    for i in span
                ]
                for e in experts
            }
            return {"items": names, "matrices": matrices}

        return {
            "experts": [self.thing(expert, **standing) for expert in experts],
            "comparisons": [comparison(items[:2]), comparison(items[2:]) | {"parent": items[0]}],
            "method": "geometric_mean",
        }

    def tree(self):
        top, gate, category, *names = self.ids(12)
        operation = self.operation()
        kinds = [
            {"probability": self.number(0, 0.2), **self.some(error_factor=3, human=True)},
            {"median": 1e-3, "error_factor": 3, **self.some(draw_group=category)},
            {"rate": self.number(0, 1e-3), "hfacs": category},
            {"possibility": self.number(0.1, 0.9)},
            {"state": self.random() < 0.5},
            {"beta": {"alpha": self.number(1, 2), "beta": 200}},
            {"probability": 0.05, "draws": [self.number(0, 0.1) for _ in range(100)]},
            {"task": operation["tasks"][0]["id"]},
        ]
        dependence = {"event": names[0], "level": "low"} | self.some(after_success="independent")
        given = [{"probability": 0.01}, {"probability": 0.02, "depends_on": dependence}]
        given += self.sample(kinds, 4)
        judged = self.some(judgements=self.pairwise([gate, *names[6:]]))
        given += [{} if judged else {"probability": 0.1}] * 3
        return {
            "top": top,
            "gates": [
                self.thing(top, type="atleast", min=2, inputs=[gate, *names[:7]]),
                self.thing(gate, type=self.choice(["and", "or"]), inputs=names[7:]),
            ],
            "events": [self.thing(name, **own) for name, own in zip(names, given, strict=True)],
            "mission_time": self.number(1, 100),
            "hfacs_categories": [self.thing(category, level="unsafe_acts")],
            **judged,
            **({"bn_slim": operation} if kinds[-1] in given else {}),
        }

    def fault_tree(self):
        tree = self.tree()
        asked = self.some(
            analyses=self.sample(
                ["cut_sets", "path_sets", "importance", "gates"], self.randint(0, 3)
            ),
            list=self.some(limit=5, max_order=3, cutoff=1e-9),
            seed=3,
            joint_hep_floor=1e-5,
        )
        return tree | asked | self.decisions(probabilities={tree["events"][0]["id"]: 1e-3})

    def posterior(self):
        if self.random() < 0.3:
            return self.choice([{"bn_slim": self.operation()}, {"fault_tree": self.tree()}])
        (a, b, c, *children), states = self.ids(8), self.ids(2)
        pairs = [[one, other] for one in states for other in states]

        def chances():
            shares = self.shares(2)
            return self.choice([shares, dict(zip(states, shares, strict=True))])

        def when(pair):
            return self.choice([pair, dict(zip((a, b), pair, strict=True))])

        links = {parent: {states[0]: chances()} for parent in (a, b)}
        kinds = [
            {"table": [self.shares(2) for _ in pairs]},
            {"rows": [{"when": when(pair), "probabilities": chances()} for pair in pairs]},
            {"gate": {"type": "atleast", "min": 1}},
            {"noisy_or": {"links": self.amounts([a, b])} | self.some(leak=0.01)},
            {"noisy_max": {"links": links, "absent": states[1]} | self.some(leak=chances())},
            {"weighted": {"weights": self.amounts([a, b])}},
        ]
        nodes = [self.thing(root, states=states, probabilities=chances()) for root in (a, b)]
        nodes += [self.thing(c, states=states, opinions={"sources": self.sources(states)})]
        nodes += [
            self.thing(child, states=states, parents=[a, b], **kind)
            | self.some(ranked=False, adverse=states[0])
            for child, kind in zip(children, self.sample(kinds, 5), strict=True)
        ]
        return {"network": {"nodes": nodes}} | self.some(
            evidence={children[0]: states[0]},
            likelihoods={c: self.amounts(states)},
            target={"node": children[1], "state": states[0]},
            rank_by={a: states[1]},
        )


def request(route, seed):
    return getattr(Draw(seed), route.rpartition("/")[2].replace("-", "_"))()
