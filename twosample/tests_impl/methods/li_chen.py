"""Li and Chen's unbiased estimate of the squared Frobenius distance between the covariances.

    T = A_x + A_y - 2 C,  estimates of tr(S_x^2), tr(S_y^2) and tr(S_x S_y)

Each is a U-statistic of order four. In terms of the inner products G it is the sum of squares of a
doubly centred block of G, and so needs only that block's row sums and its sum of squares.

Source: Li and Chen (2012). Cost: N^2 (p + B).
"""

import numpy as np

from twosample.tests_impl.calibration import Scores
from twosample.tests_impl.definition import Cost, Test
from twosample.tests_impl.distances import inner_products
from twosample.tests_impl.labels import Labels
from twosample.tests_impl.pooled import Pooled
from twosample.tests_impl.quadratic import pair_sums


def li_chen(pooled: Pooled, labels: Labels) -> Scores:
    (m, n), G = pooled.sizes, inner_products(pooled)
    (plain,), (squares,) = pair_sums(G, labels), pair_sums(G, labels, np.square)
    y = labels.codes.astype(np.float64)
    x = 1 - y
    to_x, to_y = (G @ x) ** 2, (G @ y) ** 2
    rows_xx, rows_yx, rows_xy, rows_yy = (
        np.einsum("ib,ib->b", rows, side) for rows in (to_x, to_y) for side in (x, y)
    )
    a_x = (squares.xx - 2 * rows_xx / (m - 2) + plain.xx**2 / ((m - 1) * (m - 2))) / (m * (m - 3))
    a_y = (squares.yy - 2 * rows_yy / (n - 2) + plain.yy**2 / ((n - 1) * (n - 2))) / (n * (n - 3))
    c = (squares.xy - rows_xy / n - rows_yx / m + plain.xy**2 / (m * n)) / ((m - 1) * (n - 1))
    return Scores(a_x + a_y - 2 * c, 10 * squares.noise)


TEST = Test(
    "difference of covariances in high dimensions",
    li_chen,
    Cost(rows=4, pairs=6, pair_columns=0.02, pair_draws=0.08),
    min_size=4,
)
