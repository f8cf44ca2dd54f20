using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// Finds a receiver that has suddenly lost most of its gain, or got it back. No fit can be trusted then, so this uses
/// only the power in each channel that the other channels do not predict, which is its noise or a little more.
/// </summary>
internal sealed class ReceiverSteps(LearntArray array)
{
    // A weak receiver has recovered when its noise is this many times what was learnt.
    private const double Risen = 4;

    private const int FewestChannels = 3;
    private const int SnapshotsPerChannel = 8;

    /// <summary>The level of the noise in the last fit that was good.</summary>
    public double UsualNoise { get; set; } = double.PositiveInfinity;

    /// <summary>Whether it has changed a level.</summary>
    public bool Notice(Look[] looks)
    {
        var levels = array.ChannelLevels;
        if (
            levels.Length < FewestChannels
            || looks.Any(look =>
                look.Network.Noise.Rows != levels.Length || look.Snapshots < SnapshotsPerChannel * levels.Length
            )
        )
            return false;

        // A source can only add to that power, so the quietest look says most.
        double[] own = [.. levels.Select((_, m) => looks.Min(look => Unpredicted(look, m)))];
        var typical = own.Where(double.IsFinite).DefaultIfEmpty().Middle();
        var nextQuietest = own.Where(double.IsFinite).Order().ElementAtOrDefault(1);
        var changed = false;
        for (var m = 0; m < levels.Length && typical > 0; m++)
        {
            var hasFallen = own[m] < LearntArray.WeakLevel * Math.Min(nextQuietest, UsualNoise);
            var hasRisen = levels[m] < LearntArray.WeakLevel && own[m] > Risen * typical;
            if (!hasFallen && !hasRisen)
                continue;
            levels[m] = Math.Clamp(levels[m] * own[m] / typical, NoiseLearner.Lowest, 1);
            changed = true;
        }
        if (changed)
            array.Changed(affectsDesign: false);
        return changed;
    }

    /// <summary>1 / (R⁻¹)ₘₘ, over the same for the noise. Not a number for a dead channel.</summary>
    private static double Unpredicted(Look look, int channel)
    {
        var column = look.Network.Whitener.Column(channel);
        var (values, vectors) = look.Eigen;
        var precision = 0.0;
        for (var i = 0; i < values.Length; i++)
            precision += ComplexSpan.Inner(vectors.Row(i), column).Power() / Math.Max(values[i], look.Rounding);
        return ComplexSpan.Power(column) / precision;
    }
}
