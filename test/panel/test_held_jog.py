from mouse_arm.panel.held_jog import HeldJog


def test_a_jog_lasts_300_ms_past_the_time_that_was_answered():
    jog = HeldJog()
    jog.hold(1, "lift", 0.01, answered=10.0, now=10.2)
    assert jog.wanted(10.29) == {"lift": 0.01}
    assert jog.wanted(10.31) == {}


def test_messages_that_were_held_up_or_name_a_later_time_move_nothing():
    jog = HeldJog()
    for answered in (9.0, 11.0, float("nan"), float("inf")):
        jog.hold(1, "lift", 0.01, answered, now=10.0)
        assert jog.wanted(10.0) == {}


def test_a_jog_that_has_lapsed_needs_a_new_press():
    jog = HeldJog()
    jog.hold(1, "lift", 0.01, answered=10.0, now=10.0)
    jog.hold(1, "lift", 0.01, answered=11.0, now=11.0)
    assert jog.wanted(11.0) == {}
    jog.hold(2, "lift", 0.01, answered=11.0, now=11.0)
    assert jog.wanted(11.0) == {"lift": 0.01}
