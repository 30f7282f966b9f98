"""Tests of the Cressie-Read power-divergence family on tables of counts."""
