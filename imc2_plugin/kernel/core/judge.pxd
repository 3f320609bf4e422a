cdef struct Word:
    const int* letters
    int loop_start
    int length


cdef inline Word rest_of(Word word) noexcept nogil:
    """Without the first letter of the stem."""
    return Word(word.letters + 1, word.loop_start - 1, word.length - 1)


cdef class Judge:
    cdef Letters letters
    cdef Meter meter

    cdef int accepts_word(self, Word word) except -1 nogil
