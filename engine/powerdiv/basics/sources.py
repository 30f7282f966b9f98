"""This module holds the citations that the methods, the help and the reports give."""

ABATE_WHITT = (
    "Abate J, Whitt W (1995). Numerical inversion of Laplace transforms of probability distributions. "
    "ORSA Journal on Computing 7, 36–43."
)
ALTUN = (
    "Altun G (2024). The most powerful member of the power-divergence family for the independence model "
    "in contingency tables. Fundamental Journal of Mathematics and Applications 7, 169–185."
)
BAGLIVO = (
    "Baglivo J, Olivier D, Pagano M (1988). Methods for the analysis of contingency tables with large and "
    "small cell counts. Journal of the American Statistical Association 83, 1006–1013."
)
BEH = (
    "Beh EJ (2018). Exploring how to simply approximate the p-value of a chi-squared statistic. "
    "Austrian Journal of Statistics 47, 63–75."
)
BEH_WANG = "Beh EJ, Wang T-W. On the p-value for members of the Cressie-Read family of divergence statistics."
BENFORD = (
    "Benford F (1938). The law of anomalous numbers. Proceedings of the American Philosophical Society 78, "
    "551–572."
)
BOWKER = (
    "Bowker AH (1948). A test for symmetry in contingency tables. Journal of the American Statistical "
    "Association 43, 572–574."
)
BRESLOW_DAY = "Breslow NE, Day NE (1980). Statistical Methods in Cancer Research, volume 1. IARC."
CANAL = (
    "Canal L (2005). A normal approximation for the chi-square distribution. "
    "Computational Statistics & Data Analysis 48, 803–808."
)
COCHRAN_Q = "Cochran WG (1950). The comparison of percentages in matched samples. Biometrika 37, 256–266."
COHEN_KAPPA = (
    "Cohen J (1960). A coefficient of agreement for nominal scales. Educational and Psychological Measurement"
    " 20, 37–46."
)
CRESSIE_READ = (
    "Cressie N, Read TRC (1984). Multinomial goodness-of-fit tests. "
    "Journal of the Royal Statistical Society B 46, 440–464."
)
ELDERTON = (
    "Elderton WP (1902). Tables for testing the goodness of fit of theory to observation. "
    "Biometrika 1, 155–163."
)
FISHER = (
    "Fisher RA (1922). On the interpretation of χ² from contingency tables, and the calculation of P. "
    "Journal of the Royal Statistical Society 85, 87–94."
)
FISHER_EXACT = (
    "Fisher RA (1935). The logic of inductive inference. Journal of the Royal Statistical Society 98, 39–82."
)
FREEMAN_HALTON = (
    "Freeman GH, Halton JH (1951). Note on an exact treatment of contingency, goodness of fit and other "
    "problems of significance. Biometrika 38, 141–149."
)
GAMMA_ARTICLE = "How to calculate the chi-squared p-value (2012), a web article; here run to convergence."
GORIA = (
    "Goria MN (1992). On the fourth root transformation of chi-square. "
    "Australian Journal of Statistics 34, 55–64."
)
HALDANE = "Haldane JBS (1954). An exact test for randomness of mating. Journal of Genetics 52, 631–635."
HARDY = "Hardy GH (1908). Mendelian proportions in a mixed population. Science 28, 49–50."
HAWKINS_WIXLEY = (
    "Hawkins DM, Wixley RAJ (1986). A note on the transformation of chi-squared variables to normality. "
    "The American Statistician 40, 296–298."
)
HEYWORTH = "Heyworth MR (1976). Approximation to chi-square. The American Statistician 30, 204."
HOAGLIN = (
    "Hoaglin DC (1977). Direct approximations for chi-squared percentage points. "
    "Journal of the American Statistical Association 72, 508–515."
)
HOLM = (
    "Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of "
    "Statistics 6, 65–70."
)
LANDIS = (
    "Landis JR, Heyman ER, Koch GG (1978). Average partial association in three-way contingency tables. "
    "International Statistical Review 46, 237–254."
)
MANTEL_HAENSZEL = (
    "Mantel N, Haenszel W (1959). Statistical aspects of the analysis of data from retrospective studies of "
    "disease. Journal of the National Cancer Institute 22, 719–748."
)
MANTEL_TREND = (
    "Mantel N (1963). Chi-square tests with one degree of freedom; extensions of the Mantel-Haenszel "
    "procedure. Journal of the American Statistical Association 58, 690–700."
)
MCNEMAR = (
    "McNemar Q (1947). Note on the sampling error of the difference between correlated proportions or "
    "percentages. Psychometrika 12, 153–157."
)
PEARSON = (
    "Pearson K (1900). On the criterion that a given system of deviations from the probable … can be "
    "reasonably supposed to have arisen from random sampling. Philosophical Magazine 50, 157–175."
)
PEIZER_PRATT = (
    "Peizer DB, Pratt JW (1968). A normal approximation for binomial, F, beta and other common, related "
    "tail probabilities. Journal of the American Statistical Association 63, 1416–1456."
)
RAO_SCOTT = (
    "Rao JNK, Scott AJ (1984). On chi-squared tests for multiway contingency tables with cell proportions "
    "estimated from survey data. Annals of Statistics 12, 46–60."
)
WILSON_HILFERTY = (
    "Wilson EB, Hilferty MM (1931). The distribution of chi-square. "
    "Proceedings of the National Academy of Sciences 17, 684–688."
)
YATES = (
    "Yates F (1934). Contingency tables involving small numbers and the χ² test. Supplement to the Journal of"
    " the Royal Statistical Society 1, 217–235."
)
