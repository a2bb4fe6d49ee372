import engine as e


def test_duration_sets_the_rate_of_sea_states_but_not_of_storms():
    assert e.site_model("northern-north-sea", hours=1).population.events_per_year == 8760
    assert e.site_model("ekofisk", hours=1).population.events_per_year == 5.8
