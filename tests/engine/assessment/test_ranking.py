import engine as e
from engine.assessment.ranking import rank_models
from engine.joint.populations import select_events
from engine.joint.spec import MODELS


def test_the_ranking_finds_a_wrong_model(simulated):
    candidates = {name: MODELS[name] for name in ("clayton-copula", "haver-nyhus", "dnv")}
    candidates["broken"] = e.ModelSpec(fixed={"nothing": 1})
    ranking = rank_models(select_events(simulated, e.PopulationSpec()), candidates)
    assert [s.key for s in ranking.standings][::2] == ["haver-nyhus", "clayton-copula"]
    assert ranking.standings[0].aic == min(s.aic for s in ranking.standings[:3])
    assert ranking.standings[3].failure
    assert ranking.verdict.startswith("Use Haver and Nyhus")
