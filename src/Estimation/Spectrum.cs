using System.Runtime.CompilerServices;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;
using AdaptiveDoa.Estimation.Methods;

namespace AdaptiveDoa.Estimation;

/// <summary>
/// The classical spectra of whitened looks, with b the whitened response. Beamformer: Σ bᴴR̂b / ‖b‖².
/// Capon: Σ ‖b‖² / bᴴR̂⁻¹b. MUSIC: Σ‖b‖² / Σ(‖b‖² − ‖Eₛᴴb‖²). Each takes the best polarisation. A method with no such
/// spectrum shows that of its nearest kin. It may be read from any thread.
/// </summary>
internal sealed class Spectrum(IManifold manifold, Look[] looks, EstimationMethod method, int sources)
{
    // Keeps MUSIC finite where there is no noise.
    private const double LeastOutside = 1e-12;

    // In beamwidths: the first step of a climb, and its last along one axis and along two.
    private const double FirstStep = 1.0 / 32;
    private const double LastStep = 1.0 / 512;
    private const double LastStepOnSphere = 1e-5;
    private const int MostRounds = 200;

    private readonly int polarizations = manifold.Polarizations;
    private readonly bool isMusic = method == EstimationMethod.Music || method.FindsRoots();
    private readonly bool isBeamformer = method == EstimationMethod.Beamformer;
    private ComplexMatrix[]? kernels;

    public IManifold Manifold => manifold;

    public Look[] Looks => looks;

    public int Sources => sources;

    // Two threads may both make them, and get the same.
    private ComplexMatrix[] Kernels => kernels ??= [.. looks.Select(Kernel)];

    // The page asks for hundreds of directions several times a second, so nothing here is allocated.
    public double At(Direction direction)
    {
        var antennas = manifold.Antennas;
        Span<Complex> steering = stackalloc Complex[polarizations * antennas];
        Span<Complex> responses =
            stackalloc Complex[polarizations * Math.Max(antennas, looks[0].Dwell.Covariance.Rows)];
        Span<Complex> work = stackalloc Complex[responses.Length];
        manifold.Steer(direction, steering, [], []);
        Sums sums = default;
        for (var l = 0; l < looks.Length; l++)
        {
            var front = looks[l].Network.Front;
            for (var p = 0; p < polarizations; p++)
                front.Apply(steering.Slice(p * antennas, antennas), responses.Slice(p * front.Rows, front.Rows));
            Add(ref sums, Kernels[l], responses[..(polarizations * front.Rows)], work);
        }
        return Height(sums);
    }

    /// <summary>The same at every point of a grid.</summary>
    public double[] Over(SteeredGrid steered)
    {
        if (isMusic && polarizations == 1 && looks is [var only])
            return PlainMusic(Kernels[0], steered.UnitPlanes(only.Network), steered.Grid.Count);
        ComplexMatrix[] responses = [.. looks.Select(look => steered.Under(look.Network))];
        var weights = Kernels;
        var work = new Complex[polarizations * responses.Max(each => each.Columns)];
        var heights = new double[steered.Grid.Count];
        for (var point = 0; point < heights.Length; point++)
        {
            Sums sums = default;
            for (var l = 0; l < responses.Length; l++)
            {
                var width = polarizations * responses[l].Columns;
                Add(ref sums, weights[l], responses[l].Span.Slice(point * width, width), work);
            }
            heights[point] = Height(sums);
        }
        return heights;
    }

    /// <summary>
    /// The peak at a point of a grid. Along one axis the grid's own parabola mostly lands so near it that one more
    /// does the work of a climb.
    /// </summary>
    public Direction Peak(DirectionGrid grid, double[] heights, int point)
    {
        var space = grid.Space;
        var start = grid.Directions[point];
        if (space.Dimensions == 2 || point == 0 || point == grid.Count - 1)
            return Climb(start, space);
        var share = Vertex(heights[point - 1], heights[point], heights[point + 1]);
        var near = space.Move(
            start,
            space.Step(start, grid.Directions[point + 1]) * (double.IsFinite(share) ? share : 0)
        );
        var step = new Arc(LastStep * manifold.Beamwidth(), 0);
        var rest = Vertex(Probe(near, step * -1, space).Height, At(near), Probe(near, step, space).Height);
        return Math.Abs(rest) <= 1 ? space.Move(near, step * rest) : Climb(near, space);
    }

    /// <summary>
    /// The peak nearest to a direction, by steps that shrink until they are far below any error bar. Along one axis a
    /// parabola lands within the square of its step, so there they shrink fast.
    /// </summary>
    public Direction Climb(Direction start, SearchSpace space)
    {
        var (shrinkage, shortest) = space.Dimensions == 1 ? (FirstStep / LastStep, LastStep) : (2, LastStepOnSphere);
        var best = (Direction: start, Height: At(start));
        var length = FirstStep;
        for (var round = 0; round < MostRounds && length >= shortest; round++)
        {
            var step = length * manifold.Beamwidth();
            var isPeak = Advance(ref best, new(step, 0), space);
            if (space.Dimensions == 2)
                isPeak &= Advance(ref best, new(0, step), space);
            if (isPeak)
                length /= shrinkage;
        }
        return best.Direction;
    }

    /// <summary>
    /// Moves to the higher neighbour. Where neither is higher, it moves to the peak between and says so.
    /// </summary>
    private bool Advance(ref (Direction Direction, double Height) best, Arc step, SearchSpace space)
    {
        var ahead = Probe(best.Direction, step, space);
        var behind = Probe(best.Direction, step * -1, space);
        if (Math.Max(ahead.Height, behind.Height) > best.Height)
        {
            best = ahead.Height > behind.Height ? ahead : behind;
            return false;
        }

        var share = Vertex(behind.Height, best.Height, ahead.Height);
        if (double.IsFinite(share) && Probe(best.Direction, step * share, space) is var top && top.Height > best.Height)
            best = top;
        return true;
    }

    private (Direction Direction, double Height) Probe(Direction from, Arc step, SearchSpace space)
    {
        var direction = space.Move(from, step);
        return (direction, At(direction));
    }

    /// <summary>
    /// Where the peak of three evenly spaced heights lies, in steps from the middle one. NaN for none.
    /// </summary>
    private static double Vertex(double behind, double middle, double ahead)
    {
        // However sharp a peak is, its reciprocal is a parabola.
        var curvature = 1 / ahead + 1 / behind - 2 / middle;
        return curvature > 0 ? (1 / behind - 1 / ahead) / (2 * curvature) : double.NaN;
    }

    // One look and one polarisation, several points at a time: a Monte Carlo spends its time here.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] PlainMusic(ComplexMatrix signal, ReadOnlySpan<Vector<double>> planes, int points)
    {
        var width = 2 * signal.Columns;
        var lanes = Vector<double>.Count;
        var heights = new double[points];
        for (var block = 0; block * lanes < points; block++)
        {
            var responses = planes.Slice(block * width, width);
            var outside = new Vector<double>(1 + LeastOutside);
            for (var k = 0; k < signal.Rows; k++)
            {
                var weights = signal.Row(k);
                Vector<double> real = default;
                Vector<double> imaginary = default;
                for (var m = 0; m < weights.Length; m++)
                {
                    var (along, across) = (
                        new Vector<double>(weights[m].Real),
                        new Vector<double>(weights[m].Imaginary)
                    );
                    var (inPhase, quadrature) = (responses[2 * m], responses[2 * m + 1]);
                    real += Vector.MultiplyAddEstimate(along, inPhase, -across * quadrature);
                    imaginary += Vector.MultiplyAddEstimate(along, quadrature, across * inPhase);
                }
                outside -= real * real + imaginary * imaginary;
            }
            var height = Vector<double>.One / outside;
            for (var lane = 0; lane < Math.Min(lanes, points - block * lanes); lane++)
                heights[block * lanes + lane] = height[lane];
        }
        return heights;
    }

    /// <summary>R̂, R̂⁻¹ or Eₛᴴ.</summary>
    private ComplexMatrix Kernel(Look look)
    {
        if (isBeamformer)
            return look.Covariance;
        if (!isMusic)
            return Cholesky.Inverse(look.Covariance) ?? ComplexMatrix.Identity(look.Channels);
        var signals = Math.Clamp(sources, 1, Math.Max(1, look.Channels - 1));
        var vectors = HermitianEigen.Leading(look.Covariance, signals);
        foreach (ref var entry in vectors.Span)
            entry = entry.Conjugate();
        return vectors;
    }

    private void Add(ref Sums sums, ComplexMatrix kernel, ReadOnlySpan<Complex> responses, Span<Complex> work)
    {
        var channels = kernel.Columns;
        var weighted = work[..(polarizations * kernel.Rows)];
        for (var p = 0; p < polarizations; p++)
            kernel.Apply(responses.Slice(p * channels, channels), weighted.Slice(p * kernel.Rows, kernel.Rows));
        var form = PolarizationForm.Of(isMusic ? weighted : responses, weighted, kernel.Rows);
        var gain = PolarizationForm.Of(responses, responses, channels);
        if (isMusic)
        {
            sums.Forms += form;
            sums.Gains += gain;
        }
        else
            sums.Ratios += isBeamformer ? Ratio(form, gain) : Ratio(gain, form);
    }

    private double Height(in Sums sums)
    {
        if (!isMusic)
            return sums.Ratios;
        var (gains, forms) = (sums.Gains, sums.Forms);
        var outside = new PolarizationForm(
            gains.First * (1 + LeastOutside) - forms.First,
            gains.Second * (1 + LeastOutside) - forms.Second,
            gains.Cross - forms.Cross
        );
        return Ratio(gains, outside);
    }

    private double Ratio(PolarizationForm above, PolarizationForm below) =>
        polarizations > 1 ? above.LargestRatioTo(below)
        : below.First > 0 ? above.First / below.First
        : 0;

    /// <summary>What the looks add up to in one direction.</summary>
    private record struct Sums(PolarizationForm Forms, PolarizationForm Gains, double Ratios);
}
