"""This package reads raw data from the files of SPSS, Stata and SAS, and from data frames."""
