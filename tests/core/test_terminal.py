from keycomp.core import terminal


def test_progress_is_shown_only_while_the_work_is_slow(monkeypatch, capfd):
    now = [0]
    monkeypatch.setattr(terminal, "monotonic", lambda: now[0])
    for seconds in terminal.with_progress([1, 1, 4, 1, 1], "point"):
        now[0] += seconds
    assert now == [8]
    assert capfd.readouterr().err == "point 4 of 5\n"
