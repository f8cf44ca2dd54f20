using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>
/// A scene's free parameters, in order: directions, powers, correlations (real, imaginary), the noise level.
/// Each but the last changes C by a sum of terms c·vₓvᵧᴴ and their adjoints, where the vectors v are the components'
/// responses followed by their derivatives along each axis.
/// </summary>
internal sealed class ParameterSet
{
    private readonly List<Term> terms = [];
    private readonly List<int> starts = [];
    private readonly List<(int Row, int Column)> correlations = [];

    public readonly record struct Term(Complex Factor, int X, int Y);

    public int Count => starts.Count;

    public int FirstPower { get; private set; }

    public int NoiseIndex => Count - 1;

    public ReadOnlySpan<Term> this[int parameter]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => CollectionsMarshal.AsSpan(terms)[starts[parameter]..starts[parameter + 1]];
    }

    public void Describe(Scene scene, int dimensions)
    {
        terms.Clear();
        starts.Clear();
        correlations.Clear();
        var components = scene.Components;
        for (var source = 0; source < scene.Count; source++)
        {
            for (var axis = 0; axis < dimensions; axis++)
                AddDirection(scene, source, (axis + 1) * components);
        }
        FirstPower = starts.Count;
        for (var i = 0; i < components; i++)
            Add(new(0.5, i, i));
        for (var i = 0; i < components; i++)
        {
            for (var j = 0; j < i; j++)
            {
                if (!scene.MayCorrelate(i, j))
                    continue;
                correlations.Add((i, j));
                Add(new(Complex.One, i, j));
                Add(new(Complex.ImaginaryOne, i, j));
            }
        }
        starts.Add(terms.Count);
    }

    /// <summary>
    /// The scene after a share of this step. Powers stop at 0, and the noise level falls at most tenfold.
    /// </summary>
    public Scene Advance(Scene scene, ReadOnlySpan<double> step, double share, SearchSpace space)
    {
        var moved = scene.Clone();
        var dimensions = space.Dimensions;
        for (var k = 0; k < scene.Count; k++)
            moved.Directions[k] = space.Move(
                scene.Directions[k],
                new Arc(step[k * dimensions], dimensions == 2 ? step[2 * k + 1] : 0) * share
            );
        var next = FirstPower;
        for (var i = 0; i < scene.Components; i++)
            moved.Signal[i, i] = Math.Max(0, scene.Signal[i, i].Real + share * step[next++]);
        foreach (var (row, column) in correlations)
        {
            moved.Signal[row, column] += share * new Complex(step[next++], step[next++]);
            moved.Signal[column, row] = moved.Signal[row, column].Conjugate();
        }
        moved.Noise = Math.Max(scene.Noise / 10, scene.Noise + share * step[next]);
        return moved;
    }

    private void AddDirection(Scene scene, int source, int firstDerivative)
    {
        starts.Add(terms.Count);
        for (var i = source * scene.Polarizations; i < (source + 1) * scene.Polarizations; i++)
        {
            var shared = scene.Signal.Row(i);
            for (var j = 0; j < shared.Length; j++)
            {
                if (shared[j] != Complex.Zero)
                    terms.Add(new(shared[j], firstDerivative + i, j));
            }
        }
    }

    private void Add(Term only)
    {
        starts.Add(terms.Count);
        terms.Add(only);
    }
}
