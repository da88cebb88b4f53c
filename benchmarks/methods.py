"""Every method on the five people: the table in docs/methods.md."""

import sys

import numpy as np

from benchmarks.people import EARLY, PEOPLE, accuracy_of_trials, auc, decode, load_person
from decoders.assessment import block_evidence
from decoders.catalogue import METHODS
from decoders.training import train

LEAST_AUC = 0.81


def claimed_accuracy(decoded):
    """The probability that each early decision gave itself. An honest one matches its accuracy."""
    return np.mean(
        [
            np.mean([block.probabilities.max() for block in block_evidence(trial, scores, k)])
            for trial, scores in decoded
            for k in EARLY
        ]
    )


def measure(method, person):
    decoded = decode(train(person.train, method), person.test)
    short = decode(train(person.short, method), person.test)
    return [
        auc(decoded),
        *(accuracy_of_trials(decoded, [k]).mean() for k in (1, 2, 3, 5, 15)),
        accuracy_of_trials(decoded).mean(),
        claimed_accuracy(decoded),
        accuracy_of_trials(short).mean(),
    ]


def main(methods):
    people = [load_person(name) for name in PEOPLE]
    print(
        "| Method | AUC | k = 1 | 2 | 3 | 5 | 15 | Early | Claimed | Short |\n" + "|---" * 10 + "|"
    )
    aucs = []
    for method in methods:
        means = np.mean([measure(method, person) for person in people], axis=0)
        print(f"| `{method}` | " + " | ".join(f"{mean:.3f}" for mean in means) + " |", flush=True)
        aucs.append(means[0])
    return int(min(aucs) < LEAST_AUC)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or METHODS))
