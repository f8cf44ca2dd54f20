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
    private const int Searches = 7;

    // One direction shows the errors in few numbers, and they differ from one direction to the next.
    private const double LongSeconds = 3;

    private readonly Queue<(double ErrorPower, double Deviations)> recent = new();
    private (double Power, double Seconds)? usual;
    private Witness best;
    private bool isWild;

    /// <summary>What has shown the errors, the least trusted first. A better witness displaces the worse ones.</summary>
    private enum Witness
    {
        PassingScan,
        FirstFocus,
        SteadyScene,
    }

    /// <summary>ε², as a median, so that one scan during which a source came or went leaves no mark.</summary>
    public double Power { get; private set; }

    public void TakeSearch(Leakage leakage, double seconds, bool isScan, bool isSteady)
    {
        var wasWild = isWild;
        isWild = isScan && leakage.Measured.ErrorPower > Allowance.WorstErrorPower;
        if (!isWild || wasWild)
            Learn(leakage, seconds, isSteady ? Witness.SteadyScene : Witness.PassingScan);
    }

    public void TakeFirstFocus(Leakage leakage, double seconds)
    {
        if (leakage.Measured.ErrorPower <= Allowance.WorstErrorPower)
            Learn(leakage, seconds, Witness.FirstFocus);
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
        isWild = false;
    }

    private void Learn(Leakage leakage, double seconds, Witness witness)
    {
        if (!leakage.IsMeasurable || witness < best)
            return;
        if (witness > best)
            Forget();
        best = witness;
        recent.Enqueue(leakage.Measured);
        if (recent.Count > Searches)
            recent.Dequeue();

        // An error that no single search can show may still exceed the noise of a track, so the searches are judged
        // together.
        var together = Math.Sqrt(1 + (recent.Count - 1) / 2);
        var isShown = recent.Select(search => search.Deviations).Middle() * together > Leakage.Significant;
        var present = isShown ? recent.Select(search => search.ErrorPower).Middle() : 0;

        var mean = usual is var (earlier, then)
            ? double.Lerp(present, earlier, Math.Exp((then - seconds) / LongSeconds))
            : present;
        usual = recent.Count == Searches ? (mean, seconds) : null;
        Power = present > 0 ? Math.Max(present, mean) : 0;
    }

    /// <summary>The model has changed, so what the old one left no longer counts.</summary>
    public void Forget()
    {
        recent.Clear();
        usual = null;
    }
}
