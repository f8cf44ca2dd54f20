using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;
using AdaptiveDoa.Estimation;

namespace AdaptiveDoa.Adaptation;

/// <summary>Knows what there is to focus on, and hands out the work of designing the settings for it.</summary>
internal sealed class Focuser(IReadOnlyList<DirectionFinder> finders, FocusMethod method)
{
    private const int DwellsInATurn = 3;
    private const int MatricesRemembered = 64;

    // Fewer than a scan's, because a focus is designed again and again.
    private const int MostPlacingPoints = 120;

    // Hearing the rest of the sky well enough to place a newcomer costs the tracks a little accuracy. While bursts are
    // about it may cost a few percent, or 15% where no channel is spare.
    private const double PlacingWeight = 0.2;
    private const double WeightForBursts = 1.5;

    // One receiver serves the tracks of one group as if it had this many channels.
    private const int TurnsInAGroup = 8;

    // Background is kept out of the focus when its SNR in the array's whole beam is above this.
    private const double Loud = 2;

    // Background contends with a new track while it has at least one part in so many of its power.
    private const double Contending = 1.6;

    private readonly ArrayModel model = finders[0].Model;
    private readonly List<FocusChoice.Subject> subjects = [];
    private readonly List<FocusChoice.Subject> background = [];

    // Touched only by the design work, of which one piece runs at a time.
    private readonly Dictionary<string, CombiningMatrix> warmStarts = [];
    private CombiningMatrix? lastFocus;

    private FocusChoice? choice;
    private Straddle? straddle;
    private FocusRegion? pinned;
    private bool pinMoved;
    private int focusedVersion;

    /// <summary>Whether a confirmed track is being heard.</summary>
    public bool HasLiveTrack => subjects.Exists(subject => subject.Track is { Id: not null, IsSilent: false });

    /// <summary>Whether the sky holds nothing, or only weak sources that are not yet confirmed.</summary>
    public bool HasOnlyHints => subjects.TrueForAll(subject => subject.Track is { Id: null, IsStrong: false });

    /// <summary>Whether a track is waiting for the dwells that confirm it.</summary>
    public bool HasNewTrack =>
        subjects.Exists(subject =>
            subject.Track is { Id: null, Hits: < 3, Misses: 0, AwaitsScan: false, IsBackground: false }
        );

    /// <summary>Whether a source that is being heard may yet prove to be a burst.</summary>
    public bool HasYoungTrack =>
        subjects.Exists(subject => subject.Track is { IsSeasoned: false, Misses: 0, IsBackground: false });

    private int DesignVersion => finders.Sum(finder => finder.Learner.Array.DesignVersion);

    public void Pin(FocusRegion? region)
    {
        pinned = region;
        pinMoved = true;
    }

    /// <summary>Takes the tracks as they are now, and tells whether there is anything to focus on.</summary>
    public bool Gather()
    {
        subjects.Clear();
        background.Clear();
        for (var band = 0; band < finders.Count; band++)
        {
            var tracks = finders[band].Tracker.Tracks;
            for (var k = 0; k < tracks.Count; k++)
            {
                if (tracks[k].IsBackground)
                    background.Add(new(band, finders[band], tracks[k]));
                else if (!tracks[k].IsPastBurst)
                    subjects.Add(new(band, finders[band], tracks[k]));
            }
        }

        if (background.Count > 0)
            AddContenders();

        // A silent source may come back, but the channels that watch for newcomers are worth more.
        var room = Math.Max(1, model.Hardware.Channels / 2);
        while (subjects.Count > room && subjects.Exists(subject => subject.Track.IsSilent))
            subjects.Remove(subjects.Where(subject => subject.Track.IsSilent).MinBy(subject => subject.Track.SeenAt));

        var canFocus = model.Hardware is not { Channels: 1, Switched: true };
        return canFocus && (subjects.Count > 0 || pinned is not null);
    }

    /// <summary>Whether the last matrix, which has had so many dwells, is still the one for the tracks.</summary>
    public bool StillServes(int dwells) =>
        straddle is null
        && !pinMoved
        && focusedVersion == DesignVersion
        && choice is not null
        && choice.IsFor(subjects)
        && choice.StillServes()
        && !(choice.TakesTurns && dwells >= DwellsInATurn);

    /// <summary>The focused setting, or the first of a single receiver's group.</summary>
    /// <param name="after">The last dwell.</param>
    /// <param name="forBursts">Whether bursts are about.</param>
    public Func<NetworkSetting> Start(Dwell after, bool forBursts)
    {
        var array = finders[0].Learner.Array;
        focusedVersion = DesignVersion;
        pinMoved = false;
        if (model.Hardware.Channels == 1)
        {
            straddle = new(FocusChoice.From(subjects, TurnsInAGroup, after.Seconds).Measured, pinned, model);
            return Step(0);
        }

        choice = FocusChoice.From(subjects, Math.Max(2, array.DeadChannels.Count(dead => !dead)), after.Seconds);
        var loud = background.Where(other => other.Track.Snr * model.Manifold.Antennas > Loud);
        var targets = choice.Targets([.. subjects, .. loud]);
        List<FocusRegion> regions = [.. choice.Regions];
        if (pinned is { } pin)
        {
            regions.Add(pin);
            // A band of its own: no source is known there, so none should be guarded against.
            targets.Add(new(model.Manifold, pin, model.Noise.ReferencePower) { Band = finders.Count });
        }
        var key = choice.Key;
        var learnt = array.ForDesign;
        var spare = model.Hardware.Channels - (model.Space.Dimensions + 1) * regions.Count;
        var places = spare > 0 || (spare == 0 && forBursts && !choice.TakesTurns);
        var weight = forBursts ? WeightForBursts : PlacingWeight;
        return () =>
        {
            var placing = places ? PlacingObjective.Create(learnt, MostPlacingPoints) : null;
            var matrix = Solve(learnt, targets, after.Snapshots, key, placing is null ? null : (placing, weight));
            return new(matrix, DwellMode.Focus) { Regions = regions };
        };
    }

    /// <summary>A later setting of the group that <see cref="Start"/> began.</summary>
    public Func<NetworkSetting> Step(int step)
    {
        var group = straddle ?? throw new InvalidOperationException("No group has been started.");
        return () => group.Setting(step);
    }

    /// <summary>
    /// A scan of a crowded sky gives only rough powers. While a new track waits for its place, spare channels measure
    /// the background that is about as strong, so that the place goes to the stronger.
    /// </summary>
    private void AddContenders()
    {
        var waiting = subjects.FindAll(subject => subject.Track is { Id: null, Misses: 0 });
        var contenders = background
            .Where(other => model.Space.Contains(other.Track.Direction) && !other.Track.IsSeasoned)
            .Where(other =>
                waiting.Exists(subject =>
                    subject.Band == other.Band && other.Track.Power > subject.Track.Power / Contending
                )
            )
            .OrderByDescending(other => other.Track.Power)
            .Take(model.Hardware.Channels / 2 - subjects.Count)
            .ToList();
        subjects.AddRange(contenders);
        background.RemoveAll(contenders.Contains);
    }

    private CombiningMatrix Solve(
        ArrayModel learnt,
        List<FocusTarget> targets,
        int snapshots,
        string key,
        (IDesignObjective, double)? placing
    )
    {
        lastFocus = FocusDesigner.Solve(
            learnt,
            targets,
            snapshots,
            method,
            warmStarts.GetValueOrDefault(key) ?? lastFocus,
            placing
        );

        // A dwell carries the Φ of the configured hardware, to which the estimator adds what it has learnt.
        if (!ReferenceEquals(learnt.Hardware, model.Hardware))
            lastFocus = model.Hardware.Exactly(lastFocus.Weights);
        if (warmStarts.Count >= MatricesRemembered)
            warmStarts.Clear();
        return warmStarts[key] = lastFocus;
    }
}
