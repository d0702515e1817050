"""Small illustrative inputs whose answers can be worked out by hand."""

from api_tests.hra.formats.event_tree_xml import fork, tag, times, to, tree
from api_tests.hra.formats.sheets.uploads import as_workbook

# log10 HEP = -(SLI + 1) / 2. The SLIs are 7 and 3, so the HEPs are 1e-4 and 1e-2.
RATINGS = [["task", "name", "Training", "Stress"], ["T1", "Tow", 8, 4], ["T2", "Park", 2, 6]]
WEIGHTS = [["psf", "weight"], ["Training", 0.75], ["Stress", 0.25]]
ANCHORS = [["sli", "hep"], [1, 0.1], [9, 1e-5]]

# The last column is on another scale, so it is passed over, in doubt.
OPINIONS = "Expert,Fatigue,Glare,Noise,Age\nE1,5,3,2,45\nE2,6,3,1,52\n"

# P(tired | slip) = 0.2 * 0.5 / (0.2 * 0.5 + 0.8 * 0.1) = 0.556
GENIE = """<?xml version="1.0" encoding="UTF-8"?>
<smile version="1.0" id="Shift" numsamples="1000"><nodes>
<cpt id="Fatigue"><state id="tired"/><state id="rested"/>
<probabilities>0.2 0.8</probabilities></cpt>
<cpt id="Slip"><state id="yes"/><state id="no"/><parents>Fatigue</parents>
<probabilities>0.5 0.5 0.1 0.9</probabilities></cpt>
</nodes></smile>"""

# In 100 hours, P(Leak) = 1 - exp(-0.1) / 2 = 0.548, and P(Fire) = (1 - exp(-0.1)) / 2 = 0.0476
TWO_TOPS = """<opsa-mef><define-fault-tree name="Plant">
<define-gate name="Leak"><or><basic-event name="A"/><basic-event name="B"/></or></define-gate>
<define-gate name="Fire"><and><basic-event name="A"/><basic-event name="B"/></and></define-gate>
<define-basic-event name="A">
<exponential><float value="0.001"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="B"><float value="0.5"/></define-basic-event>
</define-fault-tree></opsa-mef>"""

NO_PROBABILITIES = """<opsa-mef><define-fault-tree name="Plant"><define-gate name="Leak">
<or><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></or></define-gate>
<define-basic-event name="A"/><define-basic-event name="B"/><define-basic-event name="C"/>
</define-fault-tree></opsa-mef>"""

# P(E2) = 0.1 * 0.2, if "yes" means that the safeguard fails. Nothing here says so.
UNCLEAR_FORK = """Sequence,Driver,Walker,Outcome
S1,no,-,E1
S2,yes,no,E1
S3,yes,yes,E2

Event,Failure probability
Driver,0.1
Walker,0.2
"""

# A strike comes 0.001 * 0.1 * 0.2 = 2e-5 times in a flight.
THREATS = "Threat,Frequency,Barriers\nGlare,0.001,Lookout\n"
REST_OF_A_BOW_TIE = """Consequence,Severity,Barriers
Strike,major,Brakes

Event,Failure probability
Lookout,0.1
Brakes,0.2
"""

# A strike comes 0.002 * 0.1 * 0.2 = 4e-5 times in a flight.
BOW_TIE_IN_OTHER_TERMS = """Top event: Off route
Threat,Frequency (per 1000 flights),Barriers
Fog,2,Lights

Consequence,Severity,Barriers
Strike,Major,Brakes

Barrier,Effectiveness
Lights,90%
Brakes,80%
"""

# P(Leak) = 1 - exp(-0.001 t) / 2, which is 0.548 in 100 hours and 0.505 in 10.
TIMED_TREE = """gate,type,inputs
Leak,or,A;B

event,probability,rate
A,,0.001
B,0.5,

setting,value
mission time,100
"""

PHONE_LIST = "Name,Phone,Base\nAnn,123,LHR\nBob,456,LGW\n"


def event_trees(count):
    """After the initiating event `Start<n>`, the sequence `Loss<n>` has the chance n / 100."""
    parts = []
    for n in range(1, count + 1):
        ends = {"yes": times(n / 100) + to(f"Loss{n}"), "no": times(1 - n / 100) + to(f"Safe{n}")}
        parts.append(tag("define-initiating-event", name=f"Start{n}", event_tree=f"T{n}"))
        parts.append(tree(fork("Fails", **ends), name=f"T{n}"))
    return tag("opsa-mef", *parts)


def workbook(ratings=RATINGS):
    return as_workbook({"Ratings": ratings, "Weights": WEIGHTS, "Anchors": ANCHORS})
