from tools.public_names import current, listed


def test_no_promised_name_is_gone():
    assert sorted(listed() - current()) == []


def test_new_public_names_are_meant():
    assert sorted(current() - listed()) == [], "if so, run `python -m tools.public_names`"
