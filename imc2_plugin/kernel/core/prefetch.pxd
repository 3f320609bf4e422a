# On a large automaton nearly all the time goes to waiting for memory, so loops ask for it ahead.

cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #define prefetch(address) ((void)(address))
    #else
    #define prefetch __builtin_prefetch
    #endif

    #ifndef HAS_PREFER_HUGE_PAGES
    #define HAS_PREFER_HUGE_PAGES
    #ifdef __linux__
    #include <stdint.h>
    #include <sys/mman.h>
    static inline void prefer_huge_pages(void* start, size_t size) {
        const uintptr_t page = 1 << 21, first = ((uintptr_t)start + page - 1) & ~(page - 1);
        const uintptr_t end = ((uintptr_t)start + size) & ~(page - 1);
        if (first < end) madvise((void*)first, end - first, MADV_HUGEPAGE);
    }
    #else
    static inline void prefer_huge_pages(void*, size_t) {}
    #endif
    #endif
    """
    void prefetch(const void* address)
    # For a large table that is not yet touched. It is only a hint, which saves page faults.
    void prefer_huge_pages(void* start, size_t size)
