using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Detection;

/// <summary>How far the array is from its manifold, as the recent searches show it, and what that does to a direction.</summary>
internal sealed class ArrayErrorMemory(IManifold manifold, SearchSpace space)
{
    private const int Searches = 5;

    private readonly Queue<double> recent = new();

    /// <summary>ε², as a median, so that one scan during which a source came or went leaves no mark.</summary>
    public double Power { get; private set; }

    public void Learn(double errorPower)
    {
        recent.Enqueue(errorPower);
        if (recent.Count > Searches)
            recent.Dequeue();
        Power = recent.Order().ElementAt((recent.Count - 1) / 2);
    }

    /// <summary>Independent errors of power ε² on the antennas move a direction by ε² / (2‖d⊥‖²), whatever the SNR.</summary>
    public Arc Variance(PointSource source)
    {
        if (Power == 0)
            return default;
        var steering = new ComplexMatrix(3, manifold.Antennas);
        source.Steer(manifold, steering.Row(0), steering.Row(1), steering.Row(2));
        return new(Along(1), space.Dimensions == 2 ? Along(2) : 0);

        double Along(int row)
        {
            var gain = ComplexSpan.Power(steering.Row(0));
            var sharpness = ComplexSpan.Power(steering.Row(row)) - ComplexSpan.Inner(steering.Row(0), steering.Row(row)).Power() / gain;
            var widest = manifold.Beamwidth() * manifold.Beamwidth();
            return sharpness > 0 ? Math.Min(widest, Power * gain / manifold.Antennas / (2 * sharpness)) : widest;
        }
    }
}
