"""The tables that several tests share."""

import numpy as np

from powerdiv import Table

# Beh and Wang, Tables 1, 3 and 5.
KIDNEY = [[22, 13], [3, 13]]
SMOKING = [[4, 2, 3, 2], [4, 3, 7, 4], [25, 10, 12, 4], [18, 24, 33, 13], [10, 6, 7, 2]]
DREAM = [[7, 3, 4, 7], [13, 11, 15, 10], [7, 11, 9, 23], [10, 12, 8, 28], [3, 4, 5, 32]]
# Altun (2024), Tables 10 and 12.
PNEUMONIA = [[23, 5], [8, 10], [61, 77]]
OBESITY = [[185, 140, 90], [80, 17, 23]]
# Its exact verdict at 0.05 changes with δ.
SPLIT_VERDICT = [[45, 32, 1], [85, 40, 2], [27, 34, 1]]
# Clinics whose pooled table misleads, and R's UCBAdmissions.
CLINICS = [[[36, 4], [8, 2]], [[3, 7], [14, 26]]]
ADMISSIONS = [
    [[512, 313], [89, 19]],
    [[353, 207], [17, 8]],
    [[120, 205], [202, 391]],
    [[138, 279], [131, 244]],
    [[53, 138], [94, 299]],
    [[22, 351], [24, 317]],
]

# With the exact p-value at δ = 1. The dream table's is by enumeration. The others' are from a separate, untuned
# inversion of 80 terms, and lie in the 99% interval of a million draws.
BEYOND_ENUMERATION = {
    "Dream": (DREAM, 0.0012146266),
    "3×10": (
        [[4, 13, 0, 6, 1, 2, 0, 8, 8, 4], [4, 5, 1, 3, 0, 6, 2, 4, 2, 2], [9, 9, 8, 12, 6, 7, 9, 22, 28, 15]],
        0.0145518449,
    ),
    "2×21": (
        [
            [3, 3, 15, 10, 8, 6, 19, 15, 5, 6, 14, 11, 5, 8, 8, 5, 16, 5, 0, 14, 11],
            [2, 0, 2, 3, 1, 1, 2, 3, 2, 8, 12, 8, 1, 3, 8, 3, 7, 3, 1, 1, 2],
        ],
        0.0178853812,
    ),
    "3×8": (
        [[17, 12, 21, 29, 7, 15, 13, 5], [14, 14, 21, 20, 6, 29, 25, 13], [9, 10, 17, 30, 11, 30, 22, 10]],
        0.167458591,
    ),
    "4×8": (
        [
            [11, 11, 7, 5, 13, 4, 12, 0],
            [1, 4, 8, 3, 4, 4, 7, 1],
            [18, 20, 21, 3, 9, 12, 13, 0],
            [14, 24, 11, 9, 27, 10, 11, 3],
        ],
        0.0406903623,
    ),
}


def layered(cube, labels=None):
    return Table(np.vstack(cube), labels, layers=[f"L{k}" for k, layer in enumerate(cube) for _ in layer])
