using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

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

    /// <summary>
    /// Independent errors of power ε² on the antennas move a direction by ε² / (2‖d⊥‖²), whatever the SNR.
    /// An echo shares the errors of its whole coherent group, and has only the part of d that the group leaves it.
    /// </summary>
    public Arc Variance(Scene scene, int source)
    {
        if (Power == 0)
            return default;
        int[] group = [source, .. Enumerable.Range(0, scene.Count).Where(other => scene.AreLinked(source, other) && scene.Coherence(source, other) > 0.5)];
        var steering = new ComplexMatrix(3 * group.Length, manifold.Antennas);
        foreach (var (i, k) in group.Index())
            scene.Source(k).Steer(manifold, steering.Row(3 * i), steering.Row(3 * i + 1), space.Dimensions == 2 ? steering.Row(3 * i + 2) : []);
        var others = steering.Clone();
        others.Row(1).Clear();
        others.Row(2).Clear();
        var beams = Subspace.Beams(others);
        var error = Power * ComplexSpan.Power(steering.Row(0)) / manifold.Antennas * group.Sum(scene.Power) / scene.Power(source);
        var widest = manifold.Beamwidth() * manifold.Beamwidth();
        return new(Along(1), space.Dimensions == 2 ? Along(2) : 0);

        double Along(int row) => Subspace.PowerOutside(beams, steering.Row(row)) is > 0 and var sharpness ? Math.Min(widest, error / (2 * sharpness)) : widest;
    }
}
