"""Other people's decoders, on the same causal epochs as our Toeplitz LDA."""

import os
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

# It holds NumPy below 2, and fails with a later scikit-learn.
_TOEPLITZ_REQUIREMENTS = ("toeplitzlda==0.4.1", "scikit-learn<1.6")
_TOEPLITZ_PROGRAM = """
import sys, time
import numpy as np
from toeplitzlda.classification import ToeplitzLDA

data = np.load(sys.argv[1])
train, test = (data[n].transpose(0, 2, 1).reshape(len(data[n]), -1) for n in ("train", "test"))
start = time.process_time()
model = ToeplitzLDA(n_channels=data["train"].shape[1])
model.fit(train, data["labels"])
seconds = time.process_time() - start
np.savez(sys.argv[1], scores=model.decision_function(test).ravel(), seconds=seconds)
"""


def xdawn(train, labels, test):
    covariances = XdawnCovariances(nfilter=4, estimator="lwf", xdawn_estimator="lwf")
    pipeline = make_pipeline(covariances, TangentSpace(), LogisticRegression(max_iter=1000))
    return _fit_and_score(pipeline, train, labels, test)


def shrinkage_lda(train, labels, test):
    """On means of two samples: it has no structure to help it with more features."""
    halve = FunctionTransformer(lambda epochs: epochs.reshape(len(epochs), -1, 2).mean(axis=2))
    pipeline = make_pipeline(halve, LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"))
    return _fit_and_score(pipeline, train, labels, test)


def toeplitz_lda(python, train, labels, test):
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder) / "epochs.npz"
        np.savez(exchange, train=train, labels=labels, test=test)
        subprocess.run([python, "-I", "-c", _TOEPLITZ_PROGRAM, exchange], check=True)
        with np.load(exchange) as result:
            return result["scores"], float(result["seconds"])


def install_toeplitz_lda():
    """The Python of an environment that has the package, made on first use."""
    folder = user_cache_path("p300-speller") / "toeplitzlda"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not folder.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "--quiet", *_TOEPLITZ_REQUIREMENTS]
    subprocess.run(install, check=True, stdout=sys.stderr)
    return python


def _fit_and_score(pipeline, train, labels, test):
    start = time.process_time()
    pipeline.fit(train, labels)
    seconds = time.process_time() - start
    return pipeline.decision_function(test), seconds
