"""For each line read, prints the MUSIC bearing of one frame, after a band-pass decimation like the KrakenSDR software's."""
import sys

import numpy as np
from scipy import signal

path, channels, samples, radius, centre, decimation = (kind(text) for kind, text in zip((str, int, int, float, float, int), sys.argv[1:]))
frame = np.fromfile(path, np.complex64, channels * samples).reshape(samples, channels).T.copy()
angles = np.deg2rad(np.arange(360)) - 2 * np.pi * np.arange(channels)[:, None] / channels
manifold = np.exp(2j * np.pi * radius * np.cos(angles))
if decimation > 1:
    length = 2 * decimation + 1
    band_pass = signal.firwin(length, 1 / decimation, window="hann") * np.exp(2j * np.pi * centre * np.arange(length))

for _ in sys.stdin:
    snapshots = signal.upfirdn(band_pass, frame, 1, decimation) if decimation > 1 else frame
    _, vectors = np.linalg.eigh(snapshots @ snapshots.conj().T)
    print(np.argmin(np.linalg.norm(vectors[:, :-1].conj().T @ manifold, axis=0)), flush=True)
