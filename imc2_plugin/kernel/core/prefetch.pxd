# On a large automaton nearly all the time goes to waiting for memory, so loops ask for it ahead.

cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #define prefetch(address) ((void)(address))
    #else
    #define prefetch __builtin_prefetch
    #endif
    """
    void prefetch(const void* address)
