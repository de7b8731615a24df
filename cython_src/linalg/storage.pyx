"""The core's own checked copy of a matrix: dense with aligned rows, or tidy CSR."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free
from libc.math cimport fabs, isfinite
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy, memset

from duquad._core.clib cimport dq_column, dq_entries, dq_kernels, dq_row, dq_row_of
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport allocate, padded, take

import sys

from duquad._input import arrays

cnp.import_array()

cdef const dq_kernels *kernels = active_kernels()
cdef tuple BY_COLUMNS = (), BY_ROWS = ()  # SciPy's types, once someone else has paid for importing it
cdef Py_ssize_t LARGEST_COUNT = arrays.LARGEST_COUNT

cdef enum:
    # A sparse product costs about ten times as much for each entry as a SIMD one.
    SPARSE_COST = 10
    # Below this many entries a dense product takes less time than the search for zeros.
    WORTH_COMPRESSING = 1024


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Matrix:
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef object shown(self):
        """A read-only ndarray or csr_array, as the matrix was given."""
        cdef dq_matrix *M = &self.view
        if self.densified is not None:
            return self.densified
        if M.starts == NULL:
            flat = read_only_view(self, M.values, M.rows * M.stride, cnp.NPY_DOUBLE)
            return flat.reshape(M.rows, M.stride)[:, : M.cols]
        parts = (read_only_view(self, M.values, dq_entries(M), cnp.NPY_DOUBLE),
                 read_only_view(self, M.columns, dq_entries(M), cnp.NPY_INT),
                 read_only_view(self, M.starts, M.rows + 1, cnp.NPY_INT))
        from scipy.sparse import csr_array

        matrix = csr_array(parts, shape=(M.rows, M.cols))
        if self.given_sparse:
            return matrix
        dense = matrix.toarray()
        dense.flags.writeable = False
        self.densified = dense
        return dense


cdef object read_only_view(owner, const void *data, Py_ssize_t count, int dtype):
    cdef cnp.npy_intp length = count
    cdef cnp.ndarray array = cnp.PyArray_SimpleNewFromData(1, &length, dtype, <void *>data)
    cnp.set_array_base(array, owner)
    cnp.PyArray_CLEARFLAGS(array, cnp.NPY_ARRAY_WRITEABLE)
    return array


cdef Matrix new_sparse(int rows, int cols, size_t entries):
    cdef Matrix M = Matrix.__new__(Matrix)
    cdef double *cursor = allocate(&M.block, padded(entries) + padded(entries // 2 + 1) + padded(rows // 2 + 1))
    M.view.rows, M.view.cols = rows, cols
    M.view.values = take(&cursor, entries)
    M.view.columns = <int *>take(&cursor, entries // 2 + 1)
    M.view.starts = <int *>cursor
    memset(cursor, 0, (rows + 1) * sizeof(int))
    return M


cdef Matrix zero_matrix(int rows, int cols, bint given_sparse):
    cdef Matrix M = new_sparse(rows, cols, 0)
    M.given_sparse = given_sparse
    return M


cdef Matrix read_matrix(value, str name, int columns):
    """The matrix, or None if `value` is empty. `columns` tells a lone row from a lone column."""
    if value is None or type(value) is Matrix:
        return value
    if not (is_double_matrix(value) or is_compressed(value)):
        value = arrays.as_matrix(value, name, columns)
        if value is None:
            return None
    cdef Matrix M = from_dense(value) if cnp.PyArray_Check(value) else from_compressed(value, name)
    measure(M, name)
    return M


cdef bint is_plain(value, int ndim, int dtype) noexcept:
    return (cnp.PyArray_CheckExact(value) and cnp.PyArray_NDIM(value) == ndim
            and cnp.PyArray_TYPE(value) == dtype and cnp.PyArray_ISBEHAVED_RO(value)
            and cnp.PyArray_SIZE(value) <= LARGEST_COUNT)


cdef bint is_double_matrix(value) noexcept:
    return is_plain(value, 2, cnp.NPY_DOUBLE) and is_ordinary(cnp.PyArray_DIM(value, 0), cnp.PyArray_DIM(value, 1))


cdef bint is_ordinary(Py_ssize_t rows, Py_ssize_t cols) noexcept:
    """Not too large, and not one of the empty shapes that may stand for an absent matrix."""
    return max(rows, cols) <= LARGEST_COUNT and cols > (rows == 0)


cdef bint is_packed(value, int dtype) noexcept:
    return is_plain(value, 1, dtype) and cnp.PyArray_IS_C_CONTIGUOUS(value)


cdef bint is_compressed(value) except -1:
    global BY_COLUMNS, BY_ROWS
    if not BY_ROWS and "scipy.sparse" in sys.modules:
        import scipy.sparse as sp

        BY_COLUMNS, BY_ROWS = (sp.csc_matrix, sp.csc_array), (sp.csr_matrix, sp.csr_array)
    if type(value) not in BY_COLUMNS and type(value) not in BY_ROWS:
        return False
    shape = value.shape
    return (len(shape) == 2 and is_ordinary(shape[0], shape[1])
            and is_packed(value.data, cnp.NPY_DOUBLE)
            and is_packed(value.indices, cnp.NPY_INT) and is_packed(value.indptr, cnp.NPY_INT))


cdef int measure(Matrix M, str name) except -1:
    """Find the largest entry, and refuse NaN and infinity."""
    cdef const double *values = M.view.values
    cdef size_t count = dq_entries(&M.view) if M.view.starts else M.view.rows * M.view.stride
    cdef size_t piece
    cdef double squares = 0
    cdef dq_row row
    cdef int i, k
    while count:
        piece = min(count, <size_t>2048)  # both passes then read it from the first-level cache
        M.largest = max(M.largest, kernels.max_abs(piece, values))
        squares += kernels.dot(piece, values, values)
        values, count = values + piece, count - piece
    if not isfinite(squares):
        for i in range(M.view.rows):
            row = dq_row_of(&M.view, i)
            for k in range(row.count):
                if not isfinite(row.values[k]):
                    arrays.refuse_entry(name, (i, dq_column(row, k)), row.values[k])
    return 0


cdef Matrix from_dense(cnp.ndarray array):
    cdef int rows = cnp.PyArray_DIM(array, 0), cols = cnp.PyArray_DIM(array, 1), i, j
    cdef Py_ssize_t down = cnp.PyArray_STRIDE(array, 0) // 8, across = cnp.PyArray_STRIDE(array, 1) // 8
    cdef const double *source = <const double *>cnp.PyArray_DATA(array)
    cdef Matrix M = None
    if <size_t>rows * cols >= WORTH_COMPRESSING:
        if across == 1:
            M = nonzeros(source, rows, cols, down)
        elif down == 1:
            M = nonzeros(source, cols, rows, across)
            M = None if M is None else transposed(&M.view)
        if M is not None:
            return M

    M = Matrix.__new__(Matrix)
    cdef size_t stride = padded(cols) if cols > 4 else cols
    cdef double *row = allocate(&M.block, rows * stride)
    M.view = dq_matrix(rows, cols, row, stride, NULL, NULL)
    for i in range(rows):
        if cols > 4:
            memset(row + stride - 8, 0, 8 * sizeof(double))
        if across == 1:
            memcpy(row, source, cols * sizeof(double))
        else:
            for j in range(cols):
                row[j] = source[j * across]
        row, source = row + stride, source + down
    return M


cdef inline bint eight_zeros(const double *x) noexcept nogil:
    cdef uint64_t bits[8]
    memcpy(bits, x, sizeof(bits))
    return (bits[0] | bits[1] | bits[2] | bits[3] | bits[4] | bits[5] | bits[6] | bits[7]) << 1 == 0


cdef Matrix nonzeros(const double *row, int rows, int cols, Py_ssize_t down):
    """The CSR form of a dense matrix, or None as soon as it proves too full to gain by it."""
    cdef int room = min(<size_t>rows * cols // SPARSE_COST, <size_t>LARGEST_COUNT), count = 0, i, j, first
    cdef Matrix M = new_sparse(rows, cols, room + cols)
    cdef double *values = <double *>M.view.values
    cdef int *columns = <int *>M.view.columns
    for i in range(rows):
        for first in range(0, cols, 8):
            if first + 8 <= cols and eight_zeros(row + first):
                continue
            for j in range(first, min(first + 8, cols)):
                values[count], columns[count] = row[j], j
                count += row[j] != 0
        if count > room:
            return None
        (<int *>M.view.starts)[i + 1] = count
        row += down
    return M


cdef Matrix from_compressed(value, str name):
    cdef cnp.ndarray data = value.data, indices = value.indices, starts = value.indptr
    cdef bint by_rows = value.format == "csr"
    cdef dq_matrix given = dq_matrix(0, 0, <double *>cnp.PyArray_DATA(data), 0,
                                     <int *>cnp.PyArray_DATA(starts), <int *>cnp.PyArray_DATA(indices))
    given.rows, given.cols = value.shape
    if not by_rows:
        given.rows, given.cols = given.cols, given.rows
    if not (cnp.PyArray_SIZE(starts) == given.rows + 1
            and indices_fit(&given, min(cnp.PyArray_SIZE(data), cnp.PyArray_SIZE(indices)))):
        arrays.refuse_indices(name)
    # Transposing sorts the entries, so a matrix given by rows goes there and back.
    cdef Matrix M = transposed(&given)
    if by_rows:
        M = transposed(&M.view)
    merge_duplicates(&M.view)
    M.given_sparse = True
    return M


cdef bint indices_fit(const dq_matrix *M, Py_ssize_t stored) noexcept nogil:
    cdef int i, misfit = M.starts[0] != 0 or M.starts[M.rows] > stored
    for i in range(M.rows):
        misfit |= M.starts[i] > M.starts[i + 1]
    if not misfit:
        for i in range(M.starts[M.rows]):
            misfit |= <unsigned>M.columns[i] >= <unsigned>M.cols
    return not misfit


cdef Matrix transposed(const dq_matrix *source):
    """The transpose of a sparse matrix, by a counting sort."""
    cdef int entries = dq_entries(source), i, k, slot
    cdef Matrix M = new_sparse(source.cols, source.rows, entries)
    cdef int *starts = <int *>M.view.starts
    cdef int *columns = <int *>M.view.columns
    cdef double *values = <double *>M.view.values
    for k in range(entries):
        starts[source.columns[k]] += 1
    for i in range(source.cols):
        starts[i + 1] += starts[i]
    for i in reversed(range(source.rows)):  # each row's end counts down to its start
        for k in reversed(range(source.starts[i], source.starts[i + 1])):
            slot = starts[source.columns[k]] - 1
            starts[source.columns[k]], columns[slot], values[slot] = slot, i, source.values[k]
    return M


cdef void merge_duplicates(dq_matrix *M) noexcept nogil:
    """Sum the entries that share a place in their sorted row, and drop zeros."""
    cdef int *starts = <int *>M.starts
    cdef int *columns = <int *>M.columns
    cdef double *values = <double *>M.values
    cdef int i, k = 0, kept = 0
    for i in range(M.rows):
        while k < starts[i + 1]:
            columns[kept], values[kept] = columns[k], values[k]
            k += 1
            while k < starts[i + 1] and columns[k] == columns[kept]:
                values[kept] += values[k]
                k += 1
            kept += values[kept] != 0
        starts[i + 1] = kept


cdef Matrix symmetric(Matrix H):
    """(H + H')/2, with a warning if that changes H by more than rounding."""
    if H.view.starts == NULL:
        difference = symmetrise_dense(<double *>H.view.values, H.view.rows, H.view.stride)
        if difference > 0:
            arrays.note_asymmetry(difference, H.largest)
        return H
    cdef Matrix T = transposed(&H.view)
    cdef size_t entries = dq_entries(&H.view)
    if not (memcmp(H.view.starts, T.view.starts, (H.view.rows + 1) * sizeof(int))
            or memcmp(H.view.columns, T.view.columns, entries * sizeof(int))
            or memcmp(H.view.values, T.view.values, entries * sizeof(double))):
        return H
    T.given_sparse = True
    T = read_matrix(arrays.symmetric_part(T.shown()), "H", 0)
    T.given_sparse = H.given_sparse
    return T


cdef inline bint mirrored(const double *row, const double *column, int count, size_t stride) noexcept nogil:
    cdef uint64_t differing = 0, left, right
    cdef int j
    for j in range(count):
        memcpy(&left, row + j, sizeof(left))
        memcpy(&right, column + j * stride, sizeof(right))
        differing |= left ^ right
    return differing == 0


cdef double symmetrise_dense(double *H, int n, size_t stride) noexcept nogil:
    """Returns the largest difference found between an entry and its mirror image."""
    cdef double difference = 0, below, above
    cdef int i, j
    for i in range(n):
        if mirrored(H + i * stride, H + i, i, stride):
            continue
        for j in range(i):
            below, above = H[i * stride + j], H[j * stride + i]
            if below != above:
                difference = max(difference, fabs(below - above))
                H[i * stride + j] = H[j * stride + i] = below / 2 + above / 2
    return difference
