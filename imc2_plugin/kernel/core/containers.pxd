# The containers of the kernel. A C++ exception that Cython does not expect aborts the process, and its own
# declarations expect none from `assign`, `push` or `=`. Here whatever can allocate is `except +`, and a hidden
# copy, as by `=` or by passing a value, does not compile.

cdef extern from * nogil:
    """
    #include <exception>
    #include <queue>
    #include <vector>

    template <class T> struct Vector : std::vector<T> {
        Vector() = default;
        explicit Vector(const Vector&) = default;
        Vector(Vector&&) = default;
        Vector& operator=(const Vector&) = delete;
        Vector& operator=(Vector&&) = default;
        void copy(const Vector& other) { this->assign(other.begin(), other.end()); }

        // To grow from one element would take five allocations to a cache line, most of a small check's.
        void push_back(const T& value) {
            if (this->size() == this->capacity() && this->empty()) this->reserve(64 / sizeof(T));
            std::vector<T>::push_back(value);
        }
    };

    template <class T> struct Heap : std::priority_queue<T, Vector<T>> {
        void clear() { this->c.clear(); }
    };

    static inline void prepare_to_throw() { (void)std::current_exception(); }
    """
    cdef cppclass vector "Vector" [T]:
        cppclass iterator:
            T& operator*()
            iterator operator++()
            iterator operator+(size_t)
            iterator operator-(size_t)
            Py_ssize_t operator-(iterator)
            bint operator!=(iterator)

        vector()
        iterator begin()
        iterator end()
        bint empty()
        size_t size()
        size_t capacity()
        T& operator[](size_t)
        T& back()
        T* data()
        void clear()
        void pop_back()
        void swap(vector&)
        iterator erase(iterator)
        iterator erase(iterator, iterator)
        void copy(vector&) except +
        void fill "assign" (size_t, const T&) except +
        void assign[Iterator](Iterator, Iterator) except +
        void insert[Iterator](iterator, Iterator, Iterator) except +
        void push_back(const T&) except +
        void reserve(size_t) except +
        void resize(size_t) except +
        void resize(size_t, const T&) except +

    cdef cppclass priority_queue "Heap" [T]:
        priority_queue()
        bint empty()
        T& top()
        void clear()
        void pop()
        void push(const T&) except +

    # A thread's first exception allocates, and aborts if it cannot. Calling this earlier does that allocation.
    void prepare_to_throw()
