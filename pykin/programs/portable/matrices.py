"""Linear equations and eigenvalues, for the eigenvalue method."""

from math import sqrt

from pykin.programs.portable.declared import SINGLE, Matrix, Reals

# Every matrix has rows of this length, of which it may use fewer.
WIDTH = 36
EPSILON = 1e-7 if SINGLE else 2e-16


def eliminate(a: Matrix, height: int, unknowns: int, width: int) -> float:
    """Gauss-Jordan elimination of the first columns. Gives the least pivot as a share of the largest."""
    least, largest = 1e30, 1e-20
    for k in range(unknowns):
        best = k
        for i in range(k + 1, height):
            if abs(a[i][k]) > abs(a[best][k]):
                best = i
        row, other = a[k], a[best]
        pivot = other[k]
        least = abs(pivot) if abs(pivot) < least else least
        largest = abs(pivot) if abs(pivot) > largest else largest
        if abs(pivot) < EPSILON * largest:
            pivot = EPSILON * largest
        for j in range(k, width):
            entry = other[j] / pivot
            other[j] = row[j]
            row[j] = entry
        for i in range(height):
            line = a[i]
            factor = line[k]
            if i != k and factor != 0.0:
                for j in range(k + 1, width):
                    line[j] -= factor * row[j]
    return least / largest


def reflect(h: Matrix, v: Reals, size: int, k: int, low: int, high: int) -> None:
    """Applies Householder's reflection of v onto its first axis, to both sides of the block from low to high.

    It acts on `size` rows and columns from k. The block has no more than that below its diagonal.
    """
    length = 0.0
    for i in range(size):
        length += v[i] * v[i]
    if length < 1e-36:
        return
    length = sqrt(length) if v[0] > 0.0 else -sqrt(length)
    v[0] += length
    scale = 1.0 / (length * v[0])
    first = k - 1 if k > low else low
    sums = [0.0] * WIDTH
    for i in range(size):
        row, weight = h[k + i], v[i] * scale
        for j in range(first, high + 1):
            sums[j] += weight * row[j]
    for i in range(size):
        row, weight = h[k + i], v[i]
        for j in range(first, high + 1):
            row[j] -= weight * sums[j]
    for i in range(low, (k + size if k + size < high else high) + 1):
        row, total = h[i], 0.0
        for j in range(size):
            total += row[k + j] * v[j]
        for j in range(size):
            row[k + j] -= total * scale * v[j]


def francis_step(h: Matrix, low: int, high: int, trace: float, determinant: float) -> None:
    """One step of the QR algorithm, with the two shifts that have this sum and this product."""
    v = [0.0] * 3
    v[0] = h[low][low] * (h[low][low] - trace) + h[low][low + 1] * h[low + 1][low] + determinant
    v[1] = h[low + 1][low] * (h[low][low] + h[low + 1][low + 1] - trace)
    v[2] = h[low + 1][low] * h[low + 2][low + 1]
    # That makes a bulge below the diagonal, which is chased down and out.
    for k in range(low, high - 1):
        reflect(h, v, 3, k, low, high)
        v[0], v[1] = h[k + 1][k], h[k + 2][k]
        v[2] = h[k + 3][k] if k + 3 <= high else 0.0
    reflect(h, v, 2, high - 1, low, high)


def eigenvalues(h: Matrix, size: int, real: Reals, imaginary: Reals) -> bool:
    """The eigenvalues of h, which is used up. Says whether they were all found."""
    v = [0.0] * WIDTH
    for k in range(1, size - 1):
        for i in range(k, size):
            v[i - k] = h[i][k - 1]
        reflect(h, v, size - k, k, 0, size - 1)
    high, steps = size - 1, 0
    while high >= 0:
        # The block from low to high is cut off from the rest by a zero below the diagonal.
        low = high
        while low > 0 and abs(h[low][low - 1]) > EPSILON * (abs(h[low][low]) + abs(h[low - 1][low - 1])):
            low -= 1
        if low == high:
            real[high], imaginary[high] = h[high][high], 0.0
            high, steps = high - 1, 0
            continue
        a, b, c, d = h[high - 1][high - 1], h[high - 1][high], h[high][high - 1], h[high][high]
        if low == high - 1:
            discriminant = (a - d) * (a - d) / 4.0 + b * c
            root = sqrt(abs(discriminant))
            for i in range(2):
                real[low + i] = (a + d) / 2.0 + ((2 * i - 1) * root if discriminant > 0.0 else 0.0)
                imaginary[low + i] = 0.0 if discriminant > 0.0 else (2 * i - 1) * root
            high, steps = high - 2, 0
            continue
        steps += 1
        if steps > 60:
            return False
        # Now and then an odd shift breaks a deadlock.
        odd = abs(c) + abs(h[high - 1][high - 2]) if steps % 10 == 0 else 0.0
        francis_step(h, low, high, a + d + odd, (a + odd) * d - b * c)
    return True
