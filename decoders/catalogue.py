"""The methods by name. Importing this loads none of them."""

from importlib import import_module
from typing import TYPE_CHECKING

from decoders.errors import DecodingError

if TYPE_CHECKING:
    from decoders.estimator import Recipe

# Each lives in the module of the same name in `decoders.methods`.
METHODS = {
    "whole-trial": "Likelihood of the whole trial under a model of responses and noise",
    "toeplitz-lda": "Linear discriminant with a block-Toeplitz covariance",
    "adaptive-downsampling": "Segment means with learned boundaries, then logistic regression",
    "median-blda": "Median filter, then Bayesian linear discriminant",
    "delay-estimation": "Responses aligned by estimated delays, then PCA and a discriminant",
    "pca-ensemble": "One classifier for each principal component, fused by eigenvalue",
    "self-training-svm": "Support vector machine that chooses channels and labels its own data",
    "stepwise-lda": "Baseline: stepwise linear discriminant",
    "shrinkage-lda": "Baseline: linear discriminant with a shrunk covariance",
}
_DEFAULTS = {"visual": "whole-trial", "auditory": "whole-trial"}


def default_method(mode: str = "visual") -> str:
    return _DEFAULTS[mode]


def load_recipe(method: str, paper_settings: bool = False) -> "Recipe":
    if method not in METHODS:
        raise DecodingError(f'There is no method "{method}". Choose from {", ".join(METHODS)}.')
    module = import_module(f"decoders.methods.{method.replace('-', '_')}")
    recipe: Recipe = module.recipe(paper_settings)
    return recipe
