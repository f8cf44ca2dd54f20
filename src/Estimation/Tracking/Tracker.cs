using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tracking;

/// <summary>Assigns estimates to tracks, and starts, confirms and ends tracks.</summary>
internal sealed class Tracker(SearchSpace space, double beamwidth, EstimationOptions options)
{
    // A source in steady motion has 3/4 of the filter's variance, and one that wanders as the filter expects has all of
    // it.
    private const double ReportedShare = 0.875;

    private readonly Gate gate = new(space, beamwidth);
    private readonly List<TrackState> tracks = [];
    private (NetworkSetting? Setting, FocusRegion[] Regions) focus = (null, []);
    private int lastKey;

    public IReadOnlyList<TrackState> Tracks => tracks;

    /// <summary>Whether the last update started a track.</summary>
    public bool Started { get; private set; }

    /// <summary>Whether there is a track that only a scan can vouch for.</summary>
    public bool WantsScan => tracks.Exists(track => track.AwaitsScan);

    public int LastId { get; private set; }

    /// <summary>
    /// Takes over those confirmed tracks that this tracker's space and limit allow. New ids follow
    /// <paramref name="lastId"/>.
    /// </summary>
    public void Inherit(IReadOnlyList<TrackState> earlier, int lastId)
    {
        tracks.AddRange(
            earlier
                .Where(track => track.Id is not null && space.Contains(track.Direction))
                .OrderByDescending(track => track.Snr)
                .Take(options.MaxSources)
                .OrderBy(track => track.Key)
        );
        lastKey = earlier.Select(track => track.Key).DefaultIfEmpty().Max();
        LastId = lastId;
    }

    public TrackState? Find(int? key) => IndexOf(key) is >= 0 and var index ? tracks[index] : null;

    /// <summary>Ends a track at once, because it never had a source.</summary>
    public void Drop(TrackState? track) => tracks.RemoveAll(other => other == track);

    public void Predict(double now)
    {
        // After an outage a track is given a chance to be found again, but not one that has long been lost.
        for (var i = tracks.Count - 1; i >= 0; i--)
        {
            var track = tracks[i];
            var isLong = now - track.LookedAt > 10 * Math.Max(options.CoastSeconds, 1);
            if (isLong && track.Variance.Length > beamwidth * beamwidth)
                tracks.RemoveAt(i);
            else
                track.Predict(now, space);
        }
    }

    /// <summary>
    /// Takes the estimates of one dwell or scan, at the time to which the tracks have been predicted, and returns those
    /// that can be reported. A focused dwell says nothing of the tracks outside its regions.
    /// </summary>
    public List<Estimate> Update(List<Estimate> estimates, Evidence evidence)
    {
        Span<int> chosen = stackalloc int[estimates.Count];
        Assign(estimates, evidence, chosen);
        var owners = new TrackState?[estimates.Count];
        for (var j = 0; j < tracks.Count; j++)
        {
            var track = tracks[j];
            if (chosen.IndexOf(j) is >= 0 and var i)
                owners[i] = track;
            else if (IsLookedAt(track, evidence))
                track.Miss(evidence, refused: IsFittedIn(track, estimates));
        }

        Started = false;
        List<Estimate> believed = new(estimates.Count);
        for (var i = 0; i < estimates.Count; i++)
        {
            var estimate = estimates[i];
            TrackState? born = null;
            var isNew = evidence.Mode != DwellMode.Focus || (evidence.IsGlance && estimate.TrackKey is null);
            var isBelieved = !estimate.IsBackground && IsBelieved(owners[i], isNew, evidence);
            if (owners[i] is { } owner)
            {
                // A long scan pauses for the tracks, which then know more than its first dwells did.
                var isOutdated = owner.SeenAt > evidence.Seconds - estimate.LagSeconds;
                if (evidence.Mode == DwellMode.Scan && isOutdated && !owner.AwaitsScan)
                    continue;

                // A source that starts or stops during a scan bends every direction in it.
                if (evidence is { Mode: DwellMode.Scan, Disturbed: true } && owner.Id is not null)
                    continue;

                // Only a fit that followed a confirmed track can find that it has become background.
                if (owner.Id is not null && estimate is { IsBackground: true, TrackKey: null })
                    continue;
                owner.Update(estimate, evidence, space);
            }
            else if (isNew && HasRoomFor(estimate))
            {
                tracks.Add(born = new(++lastKey, estimate, evidence));
                Started = true;
            }
            if (isBelieved)
                believed.Add(estimate);
            owners[i] ??= born;
        }
        NoteCoherence(estimates, owners);
        MarkDoubles(evidence.Seconds);
        for (var j = tracks.Count - 1; j >= 0; j--)
        {
            if (HasEnded(tracks[j], evidence))
                tracks.RemoveAt(j);
        }
        Confirm(evidence);
        return believed;
    }

    public bool IsInFocus(Direction direction, NetworkSetting setting)
    {
        if (!ReferenceEquals(focus.Setting, setting))
            focus = (setting, [.. setting.Regions]);
        foreach (ref readonly var region in focus.Regions.AsSpan())
        {
            if (region.Contains(direction, beamwidth / 4))
                return true;
        }
        return false;
    }

    /// <summary>
    /// The confirmed tracks. One that an outage has left unseen for too long is withheld until it is found again.
    /// </summary>
    public List<Track> Report(double now)
    {
        var confirmed = new List<Track>(tracks.Count);
        foreach (var track in tracks)
        {
            if (
                track.Id is not { } id
                || (now - track.SeenAt > options.CoastSeconds && track.Variance.Length > beamwidth * beamwidth / 16)
            )
                continue;
            var place = confirmed.Count;
            while (place > 0 && confirmed[place - 1].Id > id)
                place--;
            confirmed.Insert(
                place,
                new(id, track.Direction, track.Snr)
                {
                    Variance = track.Variance * ReportedShare + track.Last.SystematicVariance,
                    Rate = track.Rate,
                    SecondsUnseen = now - track.SeenAt,
                    CoherentWith = track.Coherence.Count == 0 ? [] : Partners(track),
                }
            );
        }
        return confirmed;

        int[] Partners(TrackState track) =>
            [
                .. tracks
                    .Where(other => track.Coherence.GetValueOrDefault(other.Key) > Fitting.Scene.EchoCoherence)
                    .Select(other => other.Id)
                    .OfType<int>(),
            ];
    }

    /// <summary>
    /// A source that an earlier scan did not show may have started during this one, and then shows in a wrong place. So
    /// its first estimate is left to the next look.
    /// </summary>
    private static bool IsBelieved(TrackState? owner, bool isNew, Evidence evidence) =>
        evidence.Mode switch
        {
            _ when evidence.FollowsAScan && owner is null or { Misses: > 0, IsSeasoned: false } => false,
            _ when owner?.Id is not null => true,
            DwellMode.Scan => evidence.IsSound,
            _ => owner is null ? isNew : !owner.AwaitsScan,
        };

    private static bool IsFittedIn(TrackState track, List<Estimate> estimates) =>
        estimates.Exists(estimate => estimate.TrackKey == track.Key);

    private bool IsLookedAt(TrackState track, Evidence evidence) =>
        evidence.Mode == DwellMode.Focus
            ? !track.IsBackground && IsInFocus(track.Direction, evidence.Setting)
            : !evidence.IsGlance;

    private bool HasRoomFor(Estimate estimate) =>
        tracks.Count(track => track.IsBackground == estimate.IsBackground)
        < (estimate.IsBackground ? options.MostFitted : 2 * options.MaxSources);

    /// <summary>Writes the index of each estimate's track. One beyond the tracks stands for none.</summary>
    private void Assign(List<Estimate> estimates, Evidence evidence, Span<int> chosen)
    {
        // Only an estimate's own track can cost less than nothing, so then no other matching can be better.
        var areAllFollowed = true;
        for (var i = 0; i < chosen.Length && areAllFollowed; i++)
        {
            chosen[i] = IndexOf(estimates[i].TrackKey);
            areAllFollowed = chosen[i] >= 0 && gate.Cost(estimates[i], tracks[chosen[i]], evidence) < 0;
        }
        if (areAllFollowed)
            return;

        var cost = new double[estimates.Count, tracks.Count + estimates.Count];
        for (var i = 0; i < estimates.Count; i++)
        {
            for (var j = 0; j < cost.GetLength(1); j++)
                cost[i, j] = j < tracks.Count ? gate.Cost(estimates[i], tracks[j], evidence) : Gate.Unassigned;
        }
        Assignment.Solve(cost).CopyTo(chosen);
    }

    private int IndexOf(int? key)
    {
        var index = tracks.Count - 1;
        while (index >= 0 && tracks[index].Key != key)
            index--;
        return index;
    }

    private static void NoteCoherence(List<Estimate> estimates, TrackState?[] owners)
    {
        const double Smoothing = 0.3;
        const double Forgotten = 0.2;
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
            var track = tracks[i];
            var doubled = false;
            for (var j = 0; j < i && !doubled; j++)
            {
                var apart = track.Direction.AngleTo(tracks[j].Direction);
                doubled =
                    apart < beamwidth / 4
                    && apart < Math.Max(beamwidth / 30, 2 * Math.Sqrt((track.Variance + tracks[j].Variance).Length))
                    && (track.Rate + tracks[j].Rate * -1).Length
                        < 3 * Math.Sqrt((track.RateVariance + tracks[j].RateVariance).Length);
            }
            track.DoubledSince = doubled ? track.DoubledSince ?? now : null;
        }
    }

    private bool HasEnded(TrackState track, Evidence evidence)
    {
        if (track.DoubledSince is { } since && (track.Id is null || evidence.Seconds - since > options.CoastSeconds))
            return true;
        // What one scan alone has shown stands or falls with the next.
        if (track.Id is null && track.Scans == 1)
            return evidence.Mode != DwellMode.Focus && track.Misses > 0;
        var waits = track.Id is not null || (track.IsStrong && !track.IsBackground);
        return track.IsSilent && (!waits || evidence.Seconds - track.SeenAt > options.CoastSeconds);
    }

    private void Confirm(Evidence evidence)
    {
        // Scans that a moving source has smeared can agree on a place that it has left.
        var mayConfirm = evidence.Mode != DwellMode.Scan || evidence.IsSound;
        for (var i = 0; mayConfirm && i < tracks.Count; i++)
        {
            var track = tracks[i];
            var needed = evidence.Mode == DwellMode.Fixed && track.IsStrong ? 2 : 3;
            if (
                track.Id is not null
                || track.Hits < needed
                || track.Misses > 0
                || track.AwaitsScan
                || track.IsBackground
            )
                continue;
            if (tracks.Count(other => other.Id is not null) >= options.MaxSources)
            {
                // At the limit, a live source takes the place of the track that has coasted longest.
                if (
                    tracks.Where(other => other.Id is not null && other.IsSilent).MinBy(other => other.SeenAt)
                    is not { } stalest
                )
                    continue;
                tracks.Remove(stalest);
            }
            track.Id = ++LastId;
        }
        foreach (var track in tracks)
        {
            if (track.Coherence.Count >= tracks.Count)
                track
                    .Coherence.Keys.Except(tracks.Select(other => other.Key))
                    .ToList()
                    .ForEach(key => track.Coherence.Remove(key));
        }
    }
}
