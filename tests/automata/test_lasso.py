import pytest
from hypothesis import given
from hypothesis import strategies as st

from imc2_plugin import InputError, Lasso


@given(st.text("ab", max_size=5), st.text("ab", min_size=1, max_size=5), st.integers(0, 7), st.integers(1, 3))
def test_every_spelling_of_a_word_has_one_normal_form(stem, loop, unrolled, repeats):
    word, endless = Lasso(stem, loop), loop * 20
    other = Lasso(stem + endless[:unrolled], endless[unrolled : unrolled + len(loop) * repeats])
    normal = word.normalized()
    assert other.normalized() == normal
    assert [normal.letter(n) for n in range(20)] == list(stem + endless)[:20]
    assert len(normal.stem) <= len(stem)


@pytest.mark.parametrize(
    ("loop", "cause"), [([], "at least one"), ([3], "a letter is"), ([{"p": False}], "a letter is")]
)
def test_bad_loops_are_refused(loop, cause):
    with pytest.raises(InputError, match=cause):
        Lasso([], loop)
