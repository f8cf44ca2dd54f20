using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tracking;

/// <summary>
/// Whether an estimate may belong to a track, and at what cost. A focused Φ is ambiguous: a source elsewhere can leak
/// into a region and pass for one inside it. Its power gives it away, and a scan then settles the matter.
/// </summary>
internal sealed class Gate(SearchSpace space, double beamwidth)
{
    public const double Unassigned = 100;
    public const double Refused = 2 * Unassigned;

    private const double Limit = 25;

    // The fastest unforeseen change of rate, in radians a second, that keeps a track's id.
    private const double SharpestTurn = 1;

    // Ratios of power: for a track that the focus has yet to find or has lost, and for the fade of one that it holds.
    private const double Unproven = 2.2;
    private const double Fade = 6;

    public double Cost(Estimate estimate, TrackState track, Evidence evidence)
    {
        var step = space.Step(track.Direction, estimate.Direction);
        var variance = track.Variance + estimate.Variance + estimate.SystematicVariance;
        var distance =
            step.AlongAzimuth * step.AlongAzimuth / variance.AlongAzimuth
            + (space.Dimensions == 2 ? step.AlongElevation * step.AlongElevation / variance.AlongElevation : 0);

        // A source may move by several beamwidths between two long scans.
        var reach = 2 * beamwidth + (track.IsSilent ? 0 : 2 * Math.Sqrt(track.Variance.Length));
        var length = step.Length;
        var expected = distance <= Limit && length < reach;
        var change = Math.Log(estimate.Power / track.Power);
        // A faint source's power is itself uncertain.
        var slack = 3 / Math.Sqrt(Math.Min(track.Significance, estimate.Significance));
        var steady = Math.Abs(change) < Math.Log(Unproven) + slack;
        var unfaded = change > -Math.Log(Fade) - slack;
        // A source that turns keeps its power. A jump in both is another source.
        var turned =
            steady
            && length
                <= Math.Min(
                    beamwidth,
                    Math.Sqrt(Limit * variance.Length) + SharpestTurn * (evidence.Seconds - track.SeenAt)
                );
        var unproven = track.IsSilent || (track.Id is null && track.Scans < 2);
        var allowed = evidence.Mode switch
        {
            // Noise is tried in every dwell, and a track that has coasted for long would take in much of it.
            _ when track is { IsSilent: true, IsStrong: true }
                    && !unfaded
                    && estimate.Significance < TrackState.StrongSignificance => false,
            _ when evidence.IsGlance && estimate.TrackKey is null => expected,
            // Where sources fill the channels, a dwell may hear power and yet say nothing of its direction.
            DwellMode.Focus when track.Id is null && estimate.Variance.AlongAzimuth > beamwidth * beamwidth / 4 =>
                false,
            DwellMode.Focus when unproven => expected && steady && !(evidence.Disturbed && track.IsSilent),
            DwellMode.Focus => (expected && unfaded) || (turned && !evidence.Disturbed),
            DwellMode.Scan when evidence.Disturbed => expected && steady && !track.IsSilent,
            DwellMode.Scan when track is { IsSilent: true, HasLasted: false } => expected && steady && evidence.IsSound,
            _ => expected || turned,
        };
        // The fit followed this very track, which settles a crossing better than two nearly equal distances do.
        var followed = estimate.TrackKey == track.Key ? Limit : 0;
        return allowed
            ? Math.Min(distance, Limit + length / beamwidth)
                + Math.Min(Math.Abs(change), 5)
                + (track.Id is null ? 5 : 0)
                - followed
            : Refused;
    }
}
