"""The citations that methods, help and reports give."""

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
CANAL = (
    "Canal L (2005). A normal approximation for the chi-square distribution. "
    "Computational Statistics & Data Analysis 48, 803–808."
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
FREEMAN_HALTON = (
    "Freeman GH, Halton JH (1951). Note on an exact treatment of contingency, goodness of fit and other "
    "problems of significance. Biometrika 38, 141–149."
)
GAMMA_ARTICLE = "How to calculate the chi-squared p-value (2012), a web article; here run to convergence."
GORIA = (
    "Goria MN (1992). On the fourth root transformation of chi-square. "
    "Australian Journal of Statistics 34, 55–64."
)
HAWKINS_WIXLEY = (
    "Hawkins DM, Wixley RAJ (1986). A note on the transformation of chi-squared variables to normality. "
    "The American Statistician 40, 296–298."
)
HEYWORTH = "Heyworth MR (1976). Approximation to chi-square. The American Statistician 30, 204."
HOAGLIN = (
    "Hoaglin DC (1977). Direct approximations for chi-squared percentage points. "
    "Journal of the American Statistical Association 72, 508–515."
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
