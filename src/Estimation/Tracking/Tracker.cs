using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tracking;

/// <summary>Assigns estimates to tracks, and starts, confirms and ends tracks.</summary>
internal sealed class Tracker(SearchSpace space, double beamwidth, EstimationOptions options)
{
    private const double Unassigned = 100;

    // Far beyond anything that noise makes, so such a source is believed sooner and waited for longer.
    private const double StrongSignificance = 100;

    // The fastest unforeseen change of rate, in radians a second, that keeps a track's id.
    private const double SharpestTurn = 0.7;

    private readonly List<TrackState> tracks = [];
    private int lastKey;

    public IReadOnlyList<TrackState> Tracks => tracks;

    public int LastId { get; private set; }

    /// <summary>Takes over those confirmed tracks that this tracker's space and limit allow. New ids follow <paramref name="lastId"/>.</summary>
    public void Inherit(IReadOnlyList<TrackState> earlier, int lastId)
    {
        tracks.AddRange(earlier.Where(track => track.Id is not null && space.Contains(track.Direction)).OrderByDescending(track => track.Snr).Take(options.MaxSources).OrderBy(track => track.Key));
        (lastKey, LastId) = (earlier.Select(track => track.Key).DefaultIfEmpty().Max(), lastId);
    }

    public void Predict(double now)
    {
        // After an outage a track is given a chance to be found again, but not one that has long been lost.
        tracks.RemoveAll(track => now - track.LookedAt > 10 * Math.Max(options.CoastSeconds, 1) && track.Variance.Length > beamwidth * beamwidth);
        foreach (var track in tracks)
            track.Predict(now, space);
    }

    /// <summary>Returns whether a new track was started.</summary>
    /// <param name="estimates">The estimates of one dwell or scan.</param>
    /// <param name="setting">A focused setting says nothing of the tracks outside its regions, and starts none.</param>
    /// <param name="now">The time of the estimates, to which the tracks have been predicted.</param>
    public bool Update(IReadOnlyList<Estimate> estimates, NetworkSetting setting, double now)
    {
        var focused = setting.Mode == DwellMode.Focus;
        foreach (var track in tracks)
        {
            if (!focused || IsInFocus(track.Direction, setting))
                (track.Misses, track.LookedAt) = (track.Misses + 1, now);
        }

        var (known, started) = (tracks.Count, false);
        var chosen = Assign(estimates, focused, now);
        var owners = new TrackState?[estimates.Count];
        for (var i = 0; i < estimates.Count; i++)
        {
            if (chosen[i] < known)
            {
                (owners[i] = tracks[chosen[i]]).Update(estimates[i], space);
            }
            else if (!focused && tracks.Count < 2 * options.MaxSources)
            {
                tracks.Add(owners[i] = new(++lastKey, estimates[i], now));
                started = true;
            }
        }
        NoteCoherence(estimates, owners);
        MarkDoubles(now);
        tracks.RemoveAll(track => HasEnded(track, focused, now));
        Confirm(setting.Mode);
        return started;
    }

    public bool IsInFocus(Direction direction, NetworkSetting setting)
    {
        for (var i = 0; i < setting.Regions.Count; i++)
        {
            if (setting.Regions[i].Contains(direction, beamwidth / 4))
                return true;
        }
        return false;
    }

    /// <summary>The confirmed tracks. One that an outage has left unseen for too long is withheld until it is found again.</summary>
    public List<Track> Report(double now)
    {
        var confirmed = new List<Track>(tracks.Count);
        foreach (var track in tracks)
        {
            if (track.Id is not { } id || (now - track.SeenAt > options.CoastSeconds && track.Variance.Length > beamwidth * beamwidth / 16))
                continue;
            confirmed.Add(new(id, track.Direction, track.Snr)
            {
                Variance = track.Variance + track.Last.SystematicVariance,
                Rate = track.Rate,
                SecondsUnseen = now - track.SeenAt,
                CoherentWith = track.Coherence.Count == 0 ? [] : Partners(track),
            });
        }
        return confirmed;

        int[] Partners(TrackState track) => [.. tracks.Where(other => track.Coherence.GetValueOrDefault(other.Key) > Fitting.Scene.EchoCoherence).Select(other => other.Id).OfType<int>()];
    }

    private int[] Assign(IReadOnlyList<Estimate> estimates, bool focused, double now)
    {
        var cost = new double[estimates.Count, tracks.Count + estimates.Count];
        for (var i = 0; i < estimates.Count; i++)
        {
            for (var j = 0; j < cost.GetLength(1); j++)
                cost[i, j] = j < tracks.Count ? Cost(estimates[i], tracks[j], focused, now) : Unassigned;
        }
        return Assignment.Solve(cost);
    }

    private double Cost(Estimate estimate, TrackState track, bool focused, double now)
    {
        const double Gate = 25, Refused = 2 * Unassigned;
        // A scan's ghost, focused on, shows only what leaks in from the real source: much less than the scan claimed.
        if (focused && track.Id is null && estimate.Power < track.Power / 4)
            return Refused;
        var (step, variance) = (space.Step(track.Direction, estimate.Direction), track.Variance + estimate.Variance + estimate.SystematicVariance);
        var distance = step.AlongAzimuth * step.AlongAzimuth / variance.AlongAzimuth + (space.Dimensions == 2 ? step.AlongElevation * step.AlongElevation / variance.AlongElevation : 0);
        var reach = Math.Min(beamwidth, beamwidth / 4 + SharpestTurn * (now - track.SeenAt));
        if (!(distance <= Gate && step.Length < 2 * beamwidth) && !(step.Length <= reach))
            return Refused;
        // The fit followed this very track, which settles a crossing better than two nearly equal distances do.
        var followed = estimate.TrackKey == track.Key ? Gate : 0;
        return Math.Min(distance, Gate + step.Length / beamwidth) + Math.Min(Math.Abs(Math.Log(estimate.Power / track.Power)), 5) + (track.Id is null ? 5 : 0) - followed;
    }

    private static void NoteCoherence(IReadOnlyList<Estimate> estimates, TrackState?[] owners)
    {
        const double Smoothing = 0.3, Forgotten = 0.2;
        for (var i = 0; i < owners.Length; i++)
        {
            if (owners[i] is not { } track || (estimates[i].Links.Count == 0 && track.Coherence.Count == 0))
                continue;
            for (var j = 0; j < owners.Length; j++)
            {
                if (j == i || owners[j] is not { } other)
                    continue;
                var seen = estimates[i].Links.Where(link => link.Other == j).Sum(link => link.Coherence);
                var coherence = double.Lerp(track.Coherence.GetValueOrDefault(other.Key, seen / 2), seen, Smoothing);
                if (coherence < Forgotten)
                    track.Coherence.Remove(other.Key);
                else
                    track.Coherence[other.Key] = coherence;
            }
        }
    }

    // Two tracks on one source would share its power and keep each other alive. Crossing tracks differ in rate.
    private void MarkDoubles(double now)
    {
        for (var i = 0; i < tracks.Count; i++)
        {
            var (track, doubled) = (tracks[i], false);
            for (var j = 0; j < i && !doubled; j++)
            {
                var apart = track.Direction.AngleTo(tracks[j].Direction);
                doubled = apart < beamwidth / 4 && apart < Math.Max(beamwidth / 30, 2 * Math.Sqrt((track.Variance + tracks[j].Variance).Length))
                    && (track.Rate + tracks[j].Rate * -1).Length < 3 * Math.Sqrt((track.RateVariance + tracks[j].RateVariance).Length);
            }
            track.DoubledSince = doubled ? track.DoubledSince ?? now : null;
        }
    }

    private bool HasEnded(TrackState track, bool focused, double now)
    {
        if (track.DoubledSince is { } since && (track.Id is null || now - since > options.CoastSeconds))
            return true;
        var waits = track.Id is not null || (!focused && track.Significance > StrongSignificance);
        return track.Misses >= 2 && (!waits || now - track.SeenAt > options.CoastSeconds);
    }

    private void Confirm(DwellMode mode)
    {
        for (var i = 0; i < tracks.Count; i++)
        {
            var track = tracks[i];
            var needed = mode == DwellMode.Fixed && track.Significance > StrongSignificance ? 2 : 3;
            if (track.Id is not null || track.Hits < needed || track.Misses > 0)
                continue;
            if (tracks.Count(other => other.Id is not null) >= options.MaxSources)
            {
                // At the limit, a live source takes the place of the track that has coasted longest.
                if (tracks.Where(other => other.Id is not null && other.Misses >= 2).MinBy(other => other.SeenAt) is not { } stalest)
                    continue;
                tracks.Remove(stalest);
            }
            track.Id = ++LastId;
        }
        foreach (var track in tracks)
        {
            if (track.Coherence.Count >= tracks.Count)
                track.Coherence.Keys.Except(tracks.Select(other => other.Key)).ToList().ForEach(key => track.Coherence.Remove(key));
        }
    }
}
