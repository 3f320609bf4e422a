"""Whatever can say whether a lasso is in a language: an automaton, or a formula."""

# From validation.pxd: require

from imc2_plugin.kernel.core.containers cimport vector


cdef class Judge:
    def accepts(self, tuple stem not None, tuple loop not None):
        """For letters as Python sees them. The numbers of earlier letters may be forgotten."""
        cdef vector[int] word
        cdef int verdict, loop_start = len(stem)
        require(self.letters is not None, "judge")
        self.letters.forget()
        self.letters.read_word(stem + loop, word)
        require(<size_t>loop_start < word.size() < 0x7FFFFFFF, "loop")
        with nogil:
            verdict = self.accepts_word(Word(word.data(), loop_start, word.size()))
        return verdict == 1

    cdef int accepts_word(self, Word word) except -1 nogil:
        return False
