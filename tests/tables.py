"""The tables that the source papers analyse."""

# Beh and Wang, Tables 1, 3 and 5.
KIDNEY = [[22, 13], [3, 13]]
SMOKING = [[4, 2, 3, 2], [4, 3, 7, 4], [25, 10, 12, 4], [18, 24, 33, 13], [10, 6, 7, 2]]
DREAM = [[7, 3, 4, 7], [13, 11, 15, 10], [7, 11, 9, 23], [10, 12, 8, 28], [3, 4, 5, 32]]
# Altun (2024), Tables 10 and 12.
PNEUMONIA = [[23, 5], [8, 10], [61, 77]]
OBESITY = [[185, 140, 90], [80, 17, 23]]
# Its exact verdict at 0.05 changes with δ.
SPLIT_VERDICT = [[45, 32, 1], [85, 40, 2], [27, 34, 1]]
