using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation;

/// <summary>Turns the tracks into the scene from which a fit starts.</summary>
internal static class TrackPriors
{
    // Weights of a track's power, in snapshots. It is left nearly free, unless the dwell cannot tell whose power is
    // whose.
    private const double Free = 2;
    private const double Held = 100;

    // The noise level of a real network differs by this share from one Φ to the next.
    private const double LevelSpread = 0.033;

    private const double LinkedCoherence = 0.4;

    public static Scene From(Tracker tracker, ArrayModel model, Look[] looks, NetworkSetting setting, double? noise)
    {
        var isOneOfAScan = setting.Mode == DwellMode.Scan && looks.Length < setting.ScanSteps;
        var tracks = Expected(tracker.Tracks, looks, setting, model.Manifold.Polarizations);
        var beamwidth = model.Manifold.Beamwidth();
        var polarizations = model.Manifold.Polarizations;
        var priors = new SourcePrior[tracks.Count];
        for (var k = 0; k < priors.Length; k++)
        {
            var track = tracks[k];
            var crowded = false;
            for (var other = 0; other < priors.Length; other++)
                crowded |= other != k && AreCrowded(track, tracks[other], model, looks[0].Snapshots);
            var aside =
                isOneOfAScan || (setting.Mode == DwellMode.Focus && !tracker.IsInFocus(track.Direction, setting));
            // A lone source is left room to manoeuvre. In a crowd, the predictions are what keeps the sources apart.
            var room = crowded || aside ? 0 : beamwidth / 10;
            var variance = (track.Variance + track.Last.SystematicVariance) * 4 + new Arc(1, 1) * (room * room + 1e-14);
            priors[k] = new(
                track.Direction,
                new(
                    Math.Min(variance.AlongAzimuth, beamwidth * beamwidth),
                    Math.Min(variance.AlongElevation, beamwidth * beamwidth)
                )
            )
            {
                Rate = track.ApparentRate,
                RateVariance = track.RateVariance,
                Power = track.Power,
                PowerWeight = (crowded || aside) && track.Misses == 0 ? Held : Free,
                TrackKey = track.Key,
                Confirmed = track.Id is not null,
                IsEstablished = track.IsSeasoned,
                IsSteady = !crowded && track is { IsSeasoned: true, IsStrong: true, Misses: 0, Coherence.Count: 0 },
                IsOnTrial = track.Misses > 0 ? track.IsStrong : track is { Id: null, IsSeasoned: false },
            };
        }

        var look = looks[0];

        // With two channels a newcomer would pass for more noise, unless the level is known.
        var filled =
            (looks.Length == 1 || setting.Mode == DwellMode.Focus) && priors.Length * polarizations >= look.Channels;
        var weight =
            (setting.Mode == DwellMode.Focus || isOneOfAScan) && look.Channels == 2 ? KnownLevel(look.Snapshots)
            : filled ? 1
            : 0;
        var level = look.Covariance.Trace() / look.Channels;
        var scene = new Scene(polarizations, priors, priors.Length > 0 && noise < level ? noise.Value : level)
        {
            NoisePrior = noise is { } known ? (known, weight * look.Snapshots) : default,
        };
        for (var k = 0; k < priors.Length; k++)
        {
            for (var other = 0; other < k; other++)
            {
                if (tracks[k].Coherence.GetValueOrDefault(tracks[other].Key) > LinkedCoherence)
                    scene = scene.Linking(k, other);
            }
        }
        return scene;
    }

    /// <summary>
    /// The weight, in dwells, under which the usual spread of the level leaves no misfit beyond chance.
    /// </summary>
    private static double KnownLevel(int snapshots) =>
        Math.Min(4, 1 / (Math.Sqrt(1 + snapshots * LevelSpread * LevelSpread) - 1));

    /// <summary>
    /// A newcomer's sidelobe, or a part of its signal, can pass for a track that has fallen silent. So whatever speaks
    /// there must win its place like any newcomer, unless it is too weak or the channels are too few for that. A scan
    /// vouches for a new track only if it finds the source unaided.
    /// </summary>
    private static List<TrackState> Expected(
        IReadOnlyList<TrackState> all,
        Look[] looks,
        NetworkSetting setting,
        int polarizations
    )
    {
        var heard = 0;
        for (var k = 0; k < all.Count; k++)
            heard += all[k].IsSilent ? 0 : 1;
        var isWholeScan = setting.Mode == DwellMode.Scan && looks.Length == setting.ScanSteps;
        var isCrowded = setting.Mode == DwellMode.Focus && !Scene.HasRoom(looks[0].Channels, heard, polarizations);
        List<TrackState> expected = new(all.Count);
        for (var k = 0; k < all.Count; k++)
        {
            var track = all[k];
            var isUnsure = track is { AwaitsScan: true } or { IsBackground: true, Hits: < 3 };
            var isUnaided = isWholeScan || (setting.Mode == DwellMode.Scan && isUnsure);

            // In a crowd a new track may only have missed its turn. Two channels are crowded by one past burst.
            var mayBeThere = isCrowded && (track.HasLasted || looks[0].Channels > 2);
            var isExpected = track.IsSilent && track.IsStrong ? mayBeThere : track.Id is not null || !isUnaided;
            if (isExpected)
                expected.Add(track);
        }
        return expected;
    }

    /// <summary>
    /// Whether two sources are too close for one dwell to place both unaided: the weaker shows too little outside the
    /// stronger's response.
    /// </summary>
    private static bool AreCrowded(TrackState one, TrackState other, ArrayModel model, int snapshots)
    {
        const double Deviations = 80;
        var apart = one.Direction.AngleTo(other.Direction) / model.Manifold.Beamwidth();
        var outside = Math.Min(one.Snr, other.Snr) * model.Manifold.Antennas * Math.PI * Math.PI * apart * apart / 2;
        return apart < 1.0 / 16 || (apart < 1.0 / 4 && outside * Math.Sqrt(snapshots) < Deviations);
    }
}
