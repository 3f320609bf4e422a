"""Makes a counterexample shorter and plainer by trial, within a budget of work."""

# From bit_sets.pxd: clear_bit, has_bit
# From judge.pxd: Judge, Word
# From letters.pxd: Letters, valuation_of
# From meter.pxd: Meter, spend
# From validation.pxd: require

cimport cython
from libc.stdint cimport int64_t

from imc2_plugin.kernel.core.containers cimport vector

cdef enum:
    SHORT = 8  # cuts up to this size are tried at every place
    LONGEST_BEGINNING = 64
    # Replaying a word in Python costs more than so many tests here, so a costly word is worth as many trials.
    TRIALS_PER_REPLAY = 25


cdef class Shrinker:
    """Subclasses say what a counterexample is."""

    cdef Letters letters
    cdef Meter meter
    cdef int64_t limit
    cdef vector[int] word, trial
    cdef int loop_start

    cdef int holds(self, int loop_start) except -1 nogil:
        """Whether `trial` is a counterexample."""
        return False

    def shrink(self, tuple stem not None, tuple loop not None, int64_t work):
        """Improve `best`, which is a counterexample at every moment, so that an exception loses nothing."""
        cdef int64_t start = self.meter.work
        self.letters.read_word(stem + loop, self.word)
        self.loop_start = len(stem)
        require(<size_t>self.loop_start < self.word.size() < 0x7FFFFFFF, "loop")
        with nogil:
            self.trial.copy(self.word)
            self.holds(self.loop_start)
            self.limit = self.meter.work + work + TRIALS_PER_REPLAY * (self.meter.work - start)
            self.try_short_loops()
            while self.cut_all_sizes():
                pass
            if not self.letters.explicit:
                self.clear_propositions()

    @property
    def best(self):
        if self.word.empty():
            return None
        return (
            self.letters.written_word(self.word.data(), self.loop_start),
            self.letters.written_word(&self.word[self.loop_start], self.word.size() - self.loop_start),
        )

    cdef inline bint may_go_on(self) noexcept nogil:
        return self.meter.work < self.limit

    cdef int attempt(self, int loop_start) except -1 nogil:
        spend(self.meter, 4 + self.trial.size() // 8)
        if not self.holds(loop_start):
            return False
        self.word.swap(self.trial)
        self.loop_start = loop_start
        while self.loop_start and self.word[self.loop_start - 1] == self.word.back():  # roll the loop back
            self.loop_start -= 1
            self.word.pop_back()
        return True

    cdef int try_short_loops(self) except -1 nogil:
        """Beginnings of the word, with their last letter or two repeated."""
        cdef int end, period
        for end in range(1, min(<int>self.word.size(), <int>LONGEST_BEGINNING)):
            for period in range(1, min(end, 2) + 1):
                self.trial.assign(self.word.begin(), self.word.begin() + end)
                if not self.may_go_on() or self.attempt(end - period):
                    return 0
        return 0

    cdef int cut_all_sizes(self) except -1 nogil:
        """Cut pieces out of the loop and the stem, long ones first, and return whether any could go."""
        cdef int size = self.word.size() - 1, start
        cdef size_t before = self.word.size()
        while size > 0 and self.may_go_on():
            start = self.word.size() - size
            while start >= 0 and self.may_go_on():
                if self.cut(start, size):
                    start = min(start, <int>self.word.size() - size)
                else:
                    start -= 1 if size <= SHORT or self.word.size() <= LONGEST_BEGINNING else size // 2
            size = size - 1 if size <= 2 * SHORT else size // 2
        return self.word.size() < before

    cdef int cut(self, int start, int size) except -1 nogil:
        cdef bint in_stem = start + size <= self.loop_start
        if not in_stem and (start < self.loop_start or size >= <int>self.word.size() - self.loop_start):
            return False
        self.trial.copy(self.word)
        self.trial.erase(self.trial.begin() + start, self.trial.begin() + start + size)
        return self.attempt(self.loop_start - size if in_stem else self.loop_start)

    cdef int clear_propositions(self) except -1 nogil:
        """Make the true propositions of each distinct letter false: all at once, or else one by one."""
        cdef vector[int] originals
        cdef vector[char] done
        cdef int letter, bit, plainer
        cdef size_t i
        originals.copy(self.word)
        done.resize(self.letters.count)
        for i in range(originals.size()):
            letter = originals[i]
            if done[letter] or not self.may_go_on():
                continue
            done[letter] = True
            self.letters.draft.fill(self.letters.words, 0)
            if self.replace(letter, self.letters.intern_draft()):
                continue
            for bit in range(self.letters.propositions):
                if has_bit(valuation_of(self.letters, letter), bit) and self.may_go_on():
                    self.letters.draft.assign(
                        valuation_of(self.letters, letter), valuation_of(self.letters, letter) + self.letters.words
                    )
                    clear_bit(self.letters.draft.data(), bit)
                    plainer = self.letters.intern_draft()
                    if self.replace(letter, plainer):
                        letter = plainer
        return 0

    cdef int replace(self, int letter, int other) except -1 nogil:
        cdef size_t i
        spend(self.meter, self.letters.words)
        self.trial.copy(self.word)
        for i in range(self.trial.size()):
            if self.trial[i] == letter:
                self.trial[i] = other
        return letter == other or self.attempt(self.loop_start)


@cython.final
cdef class PairShrinker(Shrinker):
    """For words that A accepts and B rejects."""

    cdef Judge a, b

    def __cinit__(self, Judge a not None, Judge b not None):
        require(a.letters is not None and a.letters is b.letters and a.meter is b.meter, "alphabet")
        self.a, self.b, self.letters, self.meter = a, b, a.letters, a.meter

    cdef int holds(self, int loop_start) except -1 nogil:
        cdef Word word = Word(self.trial.data(), loop_start, self.trial.size())
        return self.a.accepts_word(word) and not self.b.accepts_word(word)


@cython.final
cdef class AskingShrinker(Shrinker):
    """For words over explicit letters of which a function, given stem and loop, approves."""

    cdef object approves
    cdef int64_t cost

    def __cinit__(self, approves, int letters, int64_t cost, Meter meter not None):
        """Each question counts as `cost` units of work."""
        self.approves, self.letters, self.cost, self.meter = approves, Letters(True, letters), cost, meter

    cdef int holds(self, int loop_start) except -1 nogil:
        self.meter.work += self.cost
        with gil:
            word = self.letters.written_word(self.trial.data(), self.trial.size())
            return bool(self.approves(word[:loop_start], word[loop_start:]))
