"""What the tests that alter the ADF regression share."""

from typing import Literal

AlteredLags = int | Literal["aic", "bic", "hqic", "t-stat", "f-test", "short", "long"]
