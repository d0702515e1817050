"""Tables of /bn-slim, each with the answer of the JSON that it means."""

import pytest

from api_tests.hra.formats.sheets.uploads import doubts, figures, post, upload

OPTIONS = {"calibration": [{"sli": 1, "hep": 0.1}, {"sli": 9, "hep": 0.0001}]}
WEIGHTS = "\nTask,Noise,Skill,Kit\nOpen,0.1,0.6,0.3\nShut,0.5,0.3,0.2\n"
TASKS = [
    {"id": "Open", "weights": {"Noise": 0.1, "Skill": 0.6, "Kit": 0.3}},
    {"id": "Shut", "weights": {"Noise": 0.5, "Skill": 0.3, "Kit": 0.2}},
]
MOMENTS = [{"mean": 4, "sd": 1.3}, {"mean": 6.5, "sd": 1.5}, {"mean": 5, "sd": 2}]
COUNTS = [{"ratings": [2, 5, 8], "counts": own} for own in ([3, 12, 5], [1, 9, 10], [7, 7, 6])]
JOINT = "Noise,4,1.3,0.1,0.5\nSkill,6.5,1.5,0.6,0.3\nKit,5,2,0.3,0.2"
LONG = "".join(
    f"{psf},{rating},{count}\n"
    for psf, prior in zip(("Noise", "Skill", "Kit"), COUNTS, strict=True)
    for rating, count in zip(*prior.values(), strict=True)
)

CASES = {
    "plus or minus": (
        "PSF,Mean ± SD\nNoise,4 ± 1.3\nSkill,6.5 ± 1.5\nKit,5±2\n" + WEIGHTS,
        MOMENTS,
        0,
    ),
    "brackets": ("PSF,M (SE)\nNoise,4 (1.3)\nSkill,6.5 (1.5)\nKit,5 (2)\n" + WEIGHTS, MOMENTS, 1),
    "with the weights": ("PSF,Mean,SD,Open,Shut\n" + JOINT, MOMENTS, 0),
    "with them, in other words": ("Faktor,Mittel,Streuung,Open,Shut\n" + JOINT, MOMENTS, 1),
    "error before deviation": (
        "PSF,Mean,Std. error,Std. deviation\nNoise,4,.4,1.3\nSkill,6.5,.5,1.5\nKit,5,.6,2\n"
        + WEIGHTS,
        MOMENTS,
        1,
    ),
    "described": (
        ",n,mean,sd,median,min,max\nNoise,9,4,1.3,4,2,7\nSkill,9,6.5,1.5,6,3,9\nKit,9,5,2,5,1,8\n"
        + WEIGHTS,
        MOMENTS,
        1,
    ),
    "under a banner": (
        "PSF,Shifts at each rating\n,2,5,8\nNoise,3,12,5\nSkill,1,9,10\nKit,7,7,6\n" + WEIGHTS,
        COUNTS,
        0,
    ),
    "pivot": (
        "Count of id,Column Labels\nRow Labels,2,5,8,Total\n"
        "Noise,3,12,5,20\nSkill,1,9,10,20\nKit,7,7,6,20\nTotal,11,28,21,60\n" + WEIGHTS,
        COUNTS,
        0,
    ),
    "with quantiles": (
        ",Noise,Skill,Kit\nmean,4,6.5,5\nstd,1.3,1.5,2\n25%,3,5,4\n75%,5,8,6\n" + WEIGHTS,
        MOMENTS,
        1,
    ),
    "any word before a rating": (
        "PSF,Stufe 2,Stufe 5,Stufe 8\nNoise,3,12,5\nSkill,1,9,10\nKit,7,7,6\n" + WEIGHTS,
        COUNTS,
        1,
    ),
    "a heading for both": (
        "PSF,Mean (SD)\nNoise,4 (1.3)\nSkill,6.5 (1.5)\nKit,5 (2)\n" + WEIGHTS,
        MOMENTS,
        0,
    ),
    "long": ("psf,rating,n\n" + LONG + WEIGHTS, COUNTS, 1),
    "long, in other words": ("Faktor,Stufe,Anzahl\n" + LONG + WEIGHTS, COUNTS, 1),
}


@pytest.mark.parametrize("name", CASES)
def test_a_layout(name):
    text, priors, is_doubtful = CASES[name]
    psfs = [{"id": psf, "prior": own} for psf, own in zip(TASKS[0]["weights"], priors, strict=True)]
    meant = figures(post("bn-slim", {"psfs": psfs, "tasks": TASKS} | OPTIONS))
    answer = upload("bn-slim", text, options=OPTIONS)
    assert (figures(answer), bool(doubts(answer))) == (pytest.approx(meant), is_doubtful)
    again = upload("bn-slim", text, options=OPTIONS, layout=answer["reading"])
    assert (figures(again), doubts(again)) == (figures(answer), [])


def test_a_low_a_likely_and_a_high_rating_may_be_no_votes():
    text = "PSF,Worst,Nominal,Best\nNoise,3,4,9\nSkill,2,3,8\nKit,1,5,6\n" + WEIGHTS
    found = doubts(upload("bn-slim", text, options=OPTIONS))
    assert any("keep one order" in each["message"] for each in found)
