using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>How far the array is from its model, as the recent searches show it.</summary>
/// <remarks>
/// A source that starts, stops or moves at an unknown rate during a scan looks like errors. What such a scan shows is
/// kept only until there is something better, and wild errors only when they show twice running.
/// </remarks>
internal sealed class ArrayErrorMemory
{
    /// <summary>A leak or a misfit that has grown by this factor shows that something has changed.</summary>
    public const double Jump = 4;

    private const int Searches = 7;

    // Errors of 2°. What is shown in one direction does not rule these out in another.
    private const double LeastUnseen = 0.001;

    // One direction shows the errors in few numbers, and they differ from one direction to the next.
    private const double LongSeconds = 3;

    private readonly Queue<(double ErrorPower, double Deviations)> recent = new();
    private (double Power, double Seconds)? usual;
    private Witness best;
    private double learntAt;
    private double leastShown;
    private double? wildSince;

    /// <summary>
    /// What has shown the errors, the least trusted first. A better witness displaces the worse ones.
    /// </summary>
    private enum Witness
    {
        PassingScan,
        Glance,
        SteadyScene,
    }

    /// <summary>ε², as a median, so that one scan during which a source came or went leaves no mark.</summary>
    public double Power { get; private set; }

    /// <summary>
    /// The ε² that a single dwell must allow for, though it cannot show it: that of any installation, unless steady
    /// sources have shown the errors to be smaller.
    /// </summary>
    public double Unseen =>
        best == Witness.SteadyScene && recent.Count > 0
            ? Math.Clamp(Power + leastShown, LeastUnseen, Allowance.Least.ErrorPower)
            : Allowance.Least.ErrorPower;

    /// <summary>The ε² beyond which a dwell shows that something has changed.</summary>
    public double Surprising => Jump * Math.Max(Power, Allowance.Least.ErrorPower);

    public void TakeSearch(Leakage leakage, double seconds, bool isScan, bool isSteady)
    {
        var believable =
            best == Witness.PassingScan ? Allowance.WorstErrorPower : Math.Min(Allowance.WorstErrorPower, Surprising);
        wildSince = isScan && leakage.Measured.ErrorPower > believable ? wildSince ?? seconds : null;
        if (wildSince != seconds)
            Learn(leakage, seconds, isSteady ? Witness.SteadyScene : Witness.PassingScan);
    }

    public void TakeGlance(Leakage leakage, double seconds)
    {
        // One dwell's few numbers may show twice the errors that there are. More is likely a fit on a wrong lobe.
        if (leakage.Measured.ErrorPower <= 2 * Allowance.WorstErrorPower)
            Learn(leakage, seconds, Witness.Glance);
    }

    /// <summary>
    /// A search has found no source, so one that was not yet followed has proved to be a passing one.
    /// </summary>
    public void HeardNothing()
    {
        if (best == Witness.PassingScan)
        {
            Forget();
            Power = 0;
        }
        wildSince = null;
    }

    private void Learn(Leakage leakage, double seconds, Witness witness)
    {
        // Where there are only bursts, what a steady source once showed must not stand for ever.
        var isOutdated = witness == Witness.Glance && seconds - learntAt > LongSeconds;
        if (witness < best && !isOutdated)
            return;

        // Sources that fill the channels show no errors, but may be what a glance took for them.
        if (witness > best && (leakage.IsMeasurable || best == Witness.Glance))
        {
            Forget();
            Power = 0;
            best = witness;
        }
        if (!leakage.IsMeasurable)
            return;
        learntAt = seconds;
        leastShown = leakage.LeastShown;
        best = witness;
        recent.Enqueue(leakage.Measured);
        if (recent.Count > Searches)
            recent.Dequeue();

        // An error that no single search can show may still exceed the noise of a track, so the searches are judged
        // together. But background leaks the same way in all of them.
        var together = leakage.Roughness > 1 ? 1 : Math.Sqrt(1 + (recent.Count - 1) / 2);
        var isShown = recent.Select(search => search.Deviations).Middle() * together > Leakage.Significant;
        var present = isShown ? recent.Select(search => search.ErrorPower).Middle() : 0;

        var mean = usual is var (earlier, then)
            ? double.Lerp(present, earlier, Math.Exp((then - seconds) / LongSeconds))
            : present;
        usual = recent.Count == Searches ? (mean, seconds) : null;
        Power = present > 0 ? Math.Max(present, mean) : 0;

        // Wilder errors would keep every later burst from being placed, and so from correcting them.
        Power = witness == Witness.Glance ? Math.Min(Power, Allowance.WorstErrorPower) : Power;
    }

    /// <summary>The model has changed, so what the old one left no longer counts.</summary>
    public void Forget()
    {
        recent.Clear();
        usual = null;
    }
}
