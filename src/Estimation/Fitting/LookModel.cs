using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>
/// A scene as one look sees it. A fit evaluates it several times a dwell, so the buffers are reused, and what was last
/// worked out for a scene is kept.
/// </summary>
internal sealed class LookModel(IManifold manifold, SearchSpace space)
{
    private readonly int antennas = manifold.Antennas;
    private Complex[] steering = [];
    private Complex[] vectors = [];
    private Complex[] whitener = [];
    private Complex[] inverse = [];
    private Complex[] scratch = [];
    private (Look? Look, Scene? Scene, double Seconds) steered;
    private Scene? whitened;
    private double logDeterminant;

    public int Channels { get; private set; }

    public int VectorCount { get; private set; }

    /// <summary>C⁻¹, after <see cref="Cost"/>.</summary>
    public Span<Complex> Inverse => inverse.AsSpan(0, Channels * Channels);

    /// <summary>Every <see cref="Vector"/>, one in each row.</summary>
    public Span<Complex> Vectors => vectors.AsSpan(0, VectorCount * Channels);

    private (int, int, int) Square => (Channels, Channels, Channels);

    /// <summary>
    /// A component's whitened response, or beyond the components its derivative along each axis in turn.
    /// </summary>
    public Span<Complex> Vector(int index) => vectors.AsSpan(index * Channels, Channels);

    /// <summary>Computes the vectors, with each source where its rate puts it at the time of the look.</summary>
    public void Steer(Look look, Scene scene, double seconds)
    {
        if (ReferenceEquals(steered.Look, look) && steered.Scene == scene && steered.Seconds == seconds)
            return;
        steered = (look, scene, seconds);
        whitened = null;
        Channels = look.Channels;
        VectorCount = scene.Components * (space.Dimensions + 1);
        var all = Buffers.Reserve(ref steering, VectorCount * antennas);
        var ofSource = scene.Polarizations * antennas;
        var ofKind = scene.Components * antennas;
        for (var k = 0; k < scene.Count; k++)
        {
            var direction =
                look.Seconds == seconds
                    ? scene.Directions[k]
                    : space.Move(scene.Directions[k], scene.Priors[k].Rate * (look.Seconds - seconds));
            var at = k * ofSource;
            var alongElevation = space.Dimensions == 2 ? all.Slice(at + 2 * ofKind, ofSource) : [];
            manifold.Steer(direction, all.Slice(at, ofSource), all.Slice(at + ofKind, ofSource), alongElevation);
        }
        Buffers.Reserve(ref vectors, VectorCount * Channels);
        ComplexProduct.Of(all, look.Network.FrontTransposed.Span, vectors, (VectorCount, antennas, Channels));
    }

    /// <summary>
    /// Moves the responses along their derivatives, to a scene that is this step from the steered one. For a step of a
    /// few standard deviations that is as good as steering again, and takes far less time.
    /// </summary>
    public void Nudge(Scene moved, ReadOnlySpan<double> step)
    {
        steered.Scene = moved;
        for (var i = 0; i < moved.Components; i++)
        {
            for (var axis = 0; axis < space.Dimensions; axis++)
            {
                var arc = step[moved.SourceOf(i) * space.Dimensions + axis];
                ComplexSpan.AddScaled(Vector(i), arc, Vector((axis + 1) * moved.Components + i));
            }
        }
    }

    /// <summary>
    /// The negative log-likelihood T·(log det C + tr C⁻¹R̂); infinite where C is not positive definite.
    /// </summary>
    public double Cost(Look look, Scene scene)
    {
        if (!Whiten(scene))
            return double.PositiveInfinity;
        ComplexProduct.OfAdjoint(
            whitener,
            Channels,
            whitener,
            Buffers.Reserve(ref inverse, Channels * Channels),
            Square
        );
        return look.Snapshots * (logDeterminant + ComplexSpan.RealInner(Inverse, look.Covariance.Span));
    }

    /// <summary>
    /// What the cost would rise by without a component that is independent of all others. That takes one rank from C,
    /// so it follows from the <see cref="Residual"/>.
    /// </summary>
    public double CostOfSilence(Look look, ComplexMatrix residual, int component, Scene scene)
    {
        if (!Whiten(scene))
            return 0;
        var (gain, excess, _) = Along(residual, Vector(component));
        var power = scene.Signal[component, component].Real;
        var left = Math.Max(1 - power * gain, 1e-12);
        return look.Snapshots * (Math.Log(left) + power * (gain + excess) / left);
    }

    /// <summary>The components' responses, one in each row.</summary>
    public ComplexMatrix Responses(Scene scene)
    {
        var responses = new ComplexMatrix(scene.Components, Channels);
        vectors.AsSpan(0, responses.Span.Length).CopyTo(responses.Span);
        return responses;
    }

    /// <summary>The look with these errors allowed for. Null when the scene is no covariance.</summary>
    public BentLook? Bend(Look look, Scene scene, Allowance allowance) =>
        BentLook.Of(look, Responses(scene), scene, allowance);

    /// <summary>L⁻¹R̂L⁻ᴴ − I with LLᴴ = C. Under the model, each entry has variance 1/T.</summary>
    public ComplexMatrix Residual(ComplexMatrix measured, Scene scene)
    {
        var residual = new ComplexMatrix(Channels, Channels);
        if (!Whiten(scene))
            return residual;
        var adjoint = Buffers.Reserve(ref scratch, 2 * Channels * Channels)[..(Channels * Channels)];
        var half = scratch.AsSpan(adjoint.Length);
        ComplexSpan.Transpose(whitener, Channels, Channels, adjoint);
        ComplexSpan.Conjugate(adjoint, adjoint);
        ComplexProduct.Of(whitener, measured.Span, half, Square);
        ComplexProduct.Of(half, adjoint, residual.Span, Square);
        residual.AddToDiagonal(-1);
        return residual;
    }

    /// <summary>The squared length of the row of a <see cref="Residual"/> that belongs to this response.</summary>
    public double MisfitAlong(ComplexMatrix residual, Complex[] response, Scene scene)
    {
        if (!Whiten(scene))
            return 0;
        var (gain, _, misfit) = Along(residual, response);
        return misfit / (gain + double.Epsilon);
    }

    /// <summary>
    /// Turns a response b into L⁻¹b, in which what the scene's sources share with it counts for little.
    /// </summary>
    public void Whiten(Span<Complex> response, Scene scene)
    {
        if (Whiten(scene))
            Whiten(response);
    }

    private void Whiten(Span<Complex> response)
    {
        for (var m = Channels - 1; m >= 0; m--)
            response[m] = ComplexSpan.Dot(whitener.AsSpan(m * Channels, m + 1), response);
    }

    /// <summary>‖w‖², wᴴEw and ‖Ew‖², for a residual E and the response w = L⁻¹b.</summary>
    private (double Gain, double Excess, double Misfit) Along(ComplexMatrix residual, ReadOnlySpan<Complex> response)
    {
        var white = Buffers.Reserve(ref scratch, 2 * Channels)[..Channels];
        var row = scratch.AsSpan(Channels, Channels);
        response.CopyTo(white);
        Whiten(white);
        ComplexProduct.OfAdjoint(white, 1, residual.Span, row, (1, Channels, Channels));
        var (gain, excess, misfit) = (0.0, 0.0, 0.0);
        for (var m = 0; m < white.Length; m++)
        {
            gain += white[m].Power();
            excess += row[m].Times(white[m]).Real;
            misfit += row[m].Power();
        }
        return (gain, excess, misfit);
    }

    /// <summary>Makes L⁻¹ with LLᴴ = C. False where C is not positive definite.</summary>
    private bool Whiten(Scene scene)
    {
        if (whitened == scene)
            return true;
        var count = scene.Components;
        var conjugates = Buffers.Reserve(ref scratch, 2 * count * Channels)[..(count * Channels)];
        var mixed = scratch.AsSpan(conjugates.Length);
        var covariance = Buffers.Reserve(ref whitener, Channels * Channels);
        ComplexSpan.Conjugate(vectors.AsSpan(0, conjugates.Length), conjugates);
        ComplexProduct.Of(scene.Signal.Span, conjugates, mixed, (count, count, Channels));
        ComplexProduct.OfAdjoint(conjugates, Channels, mixed, covariance, (Channels, count, Channels));
        ComplexSpan.AddToDiagonal(covariance, Channels, scene.Noise);
        whitened = Cholesky.TryInvertFactor(covariance, Channels, out logDeterminant) ? scene : null;
        return whitened is not null;
    }
}
