using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Tracking;

/// <summary>
/// One track, tentative or confirmed. It moves on the sphere, with a filter for each tangent, so 0°/360° and the zenith
/// are ordinary places.
/// </summary>
internal sealed class TrackState(int key, Estimate first, Evidence birth)
{
    /// <summary>
    /// Three standard deviations. Its direction is known, so it needs less evidence than a new source.
    /// </summary>
    public const double LeastSignificance = 9;

    /// <summary>Far beyond anything that noise makes.</summary>
    public const double StrongSignificance = 100;

    // The array's errors show differently under each Φ, so this share of them acts like noise.
    private const double ScatterShare = 0.25;

    private const double LongestBurstSeconds = 0.15;

    // In radians a second: a rate that is known this well keeps a coasting track within about a degree.
    private const double SureRateStd = 0.015;

    private AxisFilter alongAzimuth = new(Scatter(first).AlongAzimuth, first.LagSeconds);
    private AxisFilter alongElevation = new(Scatter(first).AlongElevation, first.LagSeconds);
    private double predictedTo = birth.Seconds;
    private double heardSince = birth.Seconds;
    private Arc? sureRate;
    private double turnRate;
    private int refusals;

    /// <summary>
    /// Names the track from its birth. Ids are given only on confirmation, so that users see no gaps.
    /// </summary>
    public int Key { get; } = key;

    public int? Id { get; set; }

    public Direction Direction { get; private set; } = first.Direction;

    public Arc Rate { get; private set; }

    /// <summary>How fast it moves as the array sees it, the array's own turn included.</summary>
    public Arc ApparentRate => Rate + new Arc(turnRate * SearchSpace.CircleRadius(Direction), 0);

    public Estimate Last { get; private set; } = first;

    public double Power { get; private set; } = first.Power;

    public double Snr { get; private set; } = first.Snr;

    public double Significance { get; private set; } = first.Significance;

    public int Hits { get; private set; } = 1;

    /// <summary>Looks in a row that should have shown the source and did not.</summary>
    public int Misses { get; private set; }

    /// <summary>Whether it has been heard for longer than a burst.</summary>
    public bool IsSeasoned => Hits >= 8;

    /// <summary>A strong track is believed sooner and waited for longer.</summary>
    public bool IsStrong => Significance > StrongSignificance;

    public bool IsSilent => Misses >= 2;

    /// <summary>Whether it has been heard often, or over some time. In a crowd each track has only some turns.</summary>
    public bool HasLasted => IsSeasoned || SeenAt - heardSince > LongestBurstSeconds;

    /// <summary>Whether its source spoke only briefly, so that the next may as well come from anywhere.</summary>
    public bool IsPastBurst => IsSilent && (Id is null || (IsStrong && !HasLasted));

    /// <summary>Whether its source is outside the search or beyond the limit, and so is never reported.</summary>
    public bool IsBackground => Last.IsBackground;

    /// <summary>
    /// The scans that have shown it, counted up to 2. A dwell that placed it by itself counts as both.
    /// </summary>
    public int Scans { get; private set; } =
        birth.IsGlance ? 2
        : birth.Mode == DwellMode.Scan ? 1
        : 0;

    /// <summary>Whether the focus cannot tell if its source is there.</summary>
    public bool AwaitsScan { get; private set; } = IsDoubtfulScan(birth) && !first.IsBackground;

    public double SeenAt { get; private set; } = birth.Seconds;

    public double LookedAt { get; private set; } = birth.Seconds;

    /// <summary>Since when it has been indistinguishable from an older track.</summary>
    public double? DoubledSince { get; set; }

    /// <summary>How coherent its signal has lately been with those of other tracks, by their keys.</summary>
    public Dictionary<int, double> Coherence { get; } = [];

    public Arc Variance => new(alongAzimuth.Variance, alongElevation.Variance);

    public Arc RateVariance => new(alongAzimuth.RateVariance, alongElevation.RateVariance);

    public static Arc Scatter(Estimate estimate) => estimate.Variance + estimate.SystematicVariance * ScatterShare;

    /// <summary>
    /// What shows that its source is still there. One that was strong, or has long been silent, must show a little more
    /// than a new one. Otherwise noise, which is tried here in every dwell, would make bearings between its bursts.
    /// </summary>
    public double SignificanceNeeded(double ofNewSource)
    {
        const double Fade = 0.25;
        const double Margin = 5;
        var afterSilence = Misses == 0 ? LeastSignificance : LeastSignificance + 3 * Math.Log(1 + Misses);

        // A weak source that a long scan has found shows far less in one dwell.
        var faded = Id is null && !IsStrong ? 0 : Fade * Significance;
        return Math.Min(Math.Max(faded, afterSilence), Math.Max(ofNewSource + Margin, LeastSignificance));
    }

    public void Predict(double now, SearchSpace space)
    {
        var seconds = Math.Max(0, now - predictedTo);
        predictedTo = now;
        MoveBy(Rate * seconds, space);
        alongAzimuth.Predict(seconds);
        if (space.Dimensions == 2)
            alongElevation.Predict(seconds);
    }

    public void Update(Estimate estimate, Evidence evidence, SearchSpace space)
    {
        const double Smoothing = 0.3;
        if (IsSilent && !IsSeasoned)
            StartAt(estimate);
        else
            Filter(estimate, space);

        // After a change this large, of the source or of the receiver's gain, the old level means nothing any more.
        Power = estimate.Power / Power is > 4 or < 0.25
            ? estimate.Power
            : double.Lerp(Power, estimate.Power, Smoothing);
        Snr += Smoothing * (estimate.Snr - Snr);
        Significance += Smoothing * (Math.Min(estimate.Significance, 1e12) - Significance);
        var isPromoted = IsBackground && !estimate.IsBackground;
        Hits = isPromoted ? 0 : Hits;
        Last = estimate;
        Id = IsBackground ? null : Id;
        Rate = IsBackground && !IsSeasoned ? default : Rate;
        SeenAt = predictedTo;
        LookedAt = predictedTo;
        Misses = 0;
        refusals = 0;
        Hits = Math.Min(Hits + 1, 1000);
        Scans = Math.Min(Scans + (evidence.Mode == DwellMode.Scan ? 1 : 0), 2);
        AwaitsScan =
            evidence.Mode == DwellMode.Focus ? AwaitsScan && Id is null : isPromoted && IsDoubtfulScan(evidence);
    }

    /// <param name="evidence">A look that should have shown the source.</param>
    /// <param name="refused">Whether it showed something there that did not match.</param>
    public void Miss(Evidence evidence, bool refused)
    {
        // A few dwells give a rate that is mostly noise, and coasting on it would carry the track away. So do the first
        // after a supposed turn, unless they rule out the rate before it.
        Misses++;
        if (IsSilent && !IsSeasoned)
            Rate = default;
        else if (
            Misses == 2
            && sureRate is { } rate
            && (Rate + rate * -1).Length < 3 * Math.Sqrt(RateVariance.AlongAzimuth)
        )
            Rate = rate;
        LookedAt = predictedTo;
        // One odd dwell may be the edge of a burst. Two earn a scan, but only once in each silence.
        AwaitsScan =
            evidence.Mode == DwellMode.Focus
            && (AwaitsScan || (Id is null && Scans == 1) || (refused && ++refusals == 2));
    }

    /// <summary>
    /// The model of the array has changed, so the next estimate may jump by all of the error that the old one had.
    /// </summary>
    public void Loosen()
    {
        const double Caution = 4;
        var variance = Variance + Last.SystematicVariance * Caution;
        alongAzimuth = new(variance.AlongAzimuth);
        alongElevation = new(variance.AlongElevation);
    }

    /// <summary>The array has turned under the track by this much, and goes on turning at this rate.</summary>
    public void Turn(double azimuth, double rate)
    {
        Direction = Direction with { Azimuth = Direction.Azimuth + azimuth };
        turnRate = rate;
    }

    private static bool IsDoubtfulScan(Evidence evidence) => evidence is { Mode: DwellMode.Scan, Doubtful: true };

    /// <summary>
    /// Two bursts may be two transmitters', so the step from one to the next gives no rate, and a long step does not
    /// season the track.
    /// </summary>
    private void StartAt(Estimate estimate)
    {
        const double Deviations = 5;
        var chance = Deviations * Math.Sqrt((Scatter(Last) + Scatter(estimate)).Length);
        if (Direction.AngleTo(estimate.Direction) > chance)
        {
            Hits = Math.Min(Hits, 2);
            heardSince = predictedTo;
        }
        Direction = estimate.Direction;
        alongAzimuth = new(Scatter(estimate).AlongAzimuth, estimate.LagSeconds);
        alongElevation = new(Scatter(estimate).AlongElevation, estimate.LagSeconds);
    }

    private void Filter(Estimate estimate, SearchSpace space)
    {
        var innovation = space.Step(Direction, estimate.Direction);
        var scatter = Scatter(estimate);

        // The end of a burst can give a wild estimate. Taken for a turn, it would send the track off as it coasts.
        if (estimate.Power < Power / 2)
            scatter += new Arc(1, 1) * (innovation.Length * innovation.Length / 4);
        var azimuth = alongAzimuth.Update(innovation.AlongAzimuth, scatter.AlongAzimuth, estimate.LagSeconds);
        var elevation =
            space.Dimensions == 2
                ? alongElevation.Update(innovation.AlongElevation, scatter.AlongElevation, estimate.LagSeconds)
                : default;
        Rate += new Arc(azimuth.Rate, elevation.Rate);
        MoveBy(new(azimuth.Angle, elevation.Angle), space);
        if (RateVariance.AlongAzimuth < SureRateStd * SureRateStd)
            sureRate = Rate;
    }

    /// <summary>Near the zenith the tangents swing round within one step, while the motion goes straight on.</summary>
    private void CarryRateTo(Direction moved)
    {
        var before = Direction.Frame();
        var after = moved.Frame();
        var velocity = before.AlongAzimuth.Times(Rate.AlongAzimuth).Plus(before.AlongElevation, Rate.AlongElevation);
        Rate = new(velocity.Dot(after.AlongAzimuth), velocity.Dot(after.AlongElevation));
    }

    private void MoveBy(Arc step, SearchSpace space)
    {
        var moved = space.Clamp(space.Move(Direction, step));
        if (space.Dimensions == 2)
            CarryRateTo(moved);
        Direction = new(Angle.Wrap(moved.Azimuth), moved.Elevation);
    }
}
