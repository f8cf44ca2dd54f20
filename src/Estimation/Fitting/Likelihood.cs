using System.Runtime.CompilerServices;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>
/// The negative log-likelihood of a list of looks, with its gradient and its Fisher information
/// Jᵢⱼ = Σ T·tr(C⁻¹ ∂ᵢC C⁻¹ ∂ⱼC). Both follow from the small matrices G = VᴴC⁻¹V and H = VᴴC⁻¹R̂C⁻¹V.
/// </summary>
internal sealed class Likelihood(IManifold manifold, SearchSpace space)
{
    private readonly List<LookModel> models = [];
    private double[] gradient = [];
    private double[] information = [];
    private double[] pairVariance = [];
    private Complex[] scratch = [];
    private Complex[] surplus = [];
    private Complex[] squared = [];
    private Complex[] gram = [];
    private Complex[] pairScore = [];
    private readonly Slopes slopes = new();
    private double[] errorScatter = [];
    private int components;

    /// <summary>The errors that are allowed for. With none, a faster form gives the same.</summary>
    public Allowance Allowance { get; set; }

    /// <summary>The part of the gradient's covariance that those errors cause; empty when there are none.</summary>
    public Span<double> ErrorScatter =>
        errorScatter.AsSpan(0, Allowance.ErrorPower > 0 ? Parameters.Count * Parameters.Count : 0);

    public ParameterSet Parameters { get; } = new();

    public Span<double> Gradient => gradient.AsSpan(0, Parameters.Count);

    public Span<double> Information => information.AsSpan(0, Parameters.Count * Parameters.Count);

    /// <summary>The model of each look, as the last evaluation left it.</summary>
    public LookModel Model(int look)
    {
        while (models.Count <= look)
            models.Add(new(manifold, space));
        return models[look];
    }

    /// <summary>Returns the cost, and where it is finite sets the gradient and the information.</summary>
    public double Evaluate(Look[] looks, Scene scene, double seconds)
    {
        Parameters.Describe(scene, space.Dimensions);
        components = scene.Components;
        Buffers.Reserve(ref gradient, Parameters.Count).Clear();
        Buffers.Reserve(ref information, Parameters.Count * Parameters.Count).Clear();
        Buffers.Reserve(ref pairScore, components * components).Clear();
        Buffers.Reserve(ref pairVariance, components * components).Clear();
        Buffers.Reserve(ref errorScatter, Parameters.Count * Parameters.Count).Clear();
        var cost = 0.0;
        for (var l = 0; l < looks.Length && double.IsFinite(cost); l++)
        {
            var model = Model(l);
            model.Steer(looks[l], scene, seconds);
            cost +=
                !Allowance.IsNone && components > 0
                    ? AddBent(looks[l], model, scene)
                    : AddExact(looks[l], model, scene);
        }
        return cost;
    }

    /// <summary>The evidence that two components are correlated: exponential with mean 1 when they are not.</summary>
    public double CorrelationScore(int component, int other)
    {
        var pair = Math.Max(component, other) * components + Math.Min(component, other);
        return pairVariance[pair] > 0 ? pairScore[pair].Power() / pairVariance[pair] : 0;
    }

    private double AddExact(Look look, LookModel model, Scene scene)
    {
        var cost = model.Cost(look, scene);
        if (double.IsFinite(cost))
            Accumulate(look, model, scene);
        return cost;
    }

    private double AddBent(Look look, LookModel model, Scene scene)
    {
        if (model.Bend(look, scene, Allowance) is not { } bent)
            return double.PositiveInfinity;
        var count = Parameters.Count;
        slopes.Describe(bent, model, Parameters, further: 1);
        for (var i = 0; i < count; i++)
            gradient[i] += slopes.Gradient(i);
        slopes.AddInformation(information, count);
        slopes.AddErrorScatter(errorScatter, count);

        for (var i = 0; i < components; i++)
        {
            for (var j = 0; j < i; j++)
            {
                pairScore[i * components + j] -=
                    new Complex(PairSlope(Complex.One, i, j), PairSlope(Complex.ImaginaryOne, i, j)) / 2;
                pairVariance[i * components + j] += slopes.Information(count) / 2;
            }
        }
        return bent.Cost;

        double PairSlope(Complex part, int i, int j)
        {
            slopes.Of(count).Clear();
            BentLook.Flatten(part, slopes.Turned(i), slopes.Turned(j), slopes.Of(count));
            return slopes.Gradient(count);
        }
    }

    private void Accumulate(Look look, LookModel model, Scene scene)
    {
        var count = model.VectorCount;
        var snapshots = (double)look.Snapshots;
        MakeProducts(look, model);
        var size = Parameters.Count;
        var noise = Parameters.NoiseIndex;
        for (var i = 0; i < noise; i++)
        {
            var terms = Parameters[i];
            double slope = 0;
            double withNoise = 0;
            foreach (var (factor, x, y) in terms)
            {
                slope -= RealProduct(factor, surplus[y * count + x]);
                withNoise += RealProduct(factor, squared[y * count + x]);
            }
            gradient[i] += 2 * snapshots * slope;
            information[noise * size + i] = information[i * size + noise] += 2 * snapshots * withNoise;
            for (var j = 0; j <= i; j++)
                information[j * size + i] = information[i * size + j] +=
                    2 * snapshots * Overlap(terms, Parameters[j], gram, count);
        }

        // The slope along the scale of all of C is known, and the noise has what the signals do not.
        var ofNoise = model.Channels - ComplexSpan.RealInner(model.Inverse, look.Covariance.Span);
        for (var i = 0; i < components; i++)
        {
            for (var j = 0; j < components; j++)
                ofNoise += RealProduct(scene.Signal[j, i], surplus[i * count + j]);
            for (var j = 0; j < i; j++)
            {
                pairScore[i * components + j] += snapshots * surplus[i * count + j];
                pairVariance[i * components + j] += snapshots * gram[i * count + i].Real * gram[j * count + j].Real;
            }
        }
        gradient[noise] += snapshots * ofNoise / scene.Noise;
        information[noise * size + noise] += snapshots * ComplexSpan.Power(model.Inverse);
    }

    /// <summary>Makes G, and the components' rows of H − G and of VᴴC⁻²V.</summary>
    private void MakeProducts(Look look, LookModel model)
    {
        var m = model.Channels;
        var count = model.VectorCount;
        var v = Buffers.Reserve(ref scratch, 3 * m * count)[..(m * count)];
        var solved = scratch.AsSpan(m * count, m * count);
        var heard = scratch.AsSpan(2 * m * count);
        ComplexSpan.Transpose(model.Vectors, count, m, v);
        ComplexProduct.Of(model.Inverse, v, solved, (m, m, count));
        ComplexProduct.OfAdjoint(v, count, solved, Buffers.Reserve(ref gram, count * count), (count, m, count));
        var squares = Buffers.Reserve(ref squared, components * count);
        ComplexProduct.OfAdjoint(solved, count, solved, squares, (components, m, count));
        ComplexProduct.OfAdjoint(solved, count, look.Covariance.Span, heard, (components, m, m));
        var difference = Buffers.Reserve(ref surplus, components * count);
        ComplexProduct.Of(heard, solved, difference, (components, m, count));
        ComplexSpan.AddScaled(difference, -1, gram.AsSpan(0, difference.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RealProduct(Complex x, Complex y) => x.Real * y.Real - x.Imaginary * y.Imaginary;

    private static double Overlap(
        ReadOnlySpan<ParameterSet.Term> left,
        ReadOnlySpan<ParameterSet.Term> right,
        ReadOnlySpan<Complex> g,
        int count
    )
    {
        var sum = 0.0;
        foreach (var (c1, x1, y1) in left)
        {
            foreach (var (c2, x2, y2) in right)
            {
                sum += RealProduct(c1.Times(c2), g[y1 * count + x2].Times(g[y2 * count + x1]));
                sum += RealProduct(c1.Times(c2.Conjugate()), g[y1 * count + y2].Times(g[x2 * count + x1]));
            }
        }
        return sum;
    }
}
