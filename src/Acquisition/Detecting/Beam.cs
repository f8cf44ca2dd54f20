using AdaptiveDoa.Acquisition.Detecting.Kernels;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Acquisition.Detecting;

/// <summary>
/// The principal eigenvector of a tile, by which a signal's cells are told from others with no manifold.
/// </summary>
internal sealed unsafe class Beam
{
    private const int MostIterations = 30;
    private const double Settled = 1e-4;

    private readonly Spectrogram cells;
    private readonly double[] scales;
    private readonly Complex[] vector;
    private readonly ComplexMatrix even;

    // The factor on each of a bin's sums that gives the power in the beam.
    private readonly double[] form;

    /// <param name="cells">The spectrogram.</param>
    /// <param name="scales">The factors that give the channels equal noise.</param>
    /// <param name="covariance">Of the tile.</param>
    public Beam(Spectrogram cells, double[] scales, ComplexMatrix covariance)
    {
        this.cells = cells;
        this.scales = scales;
        var size = scales.Length;
        even = new ComplexMatrix(size, size);
        for (var k = 0; k < size * size; k++)
            even.Span[k] = covariance.Span[k] * (scales[k / size] * scales[k % size]);
        vector = new Complex[size];
        var largest = Iterate();
        Noise = Math.Max((even.Trace() - largest) / (size - 1), 1e-9 * largest);
        Power = Math.Max(0, largest - Noise);
        form = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            form[Sums.Power(i)] = vector[i].Power() * scales[i] * scales[i];
            for (var j = 0; j < i; j++)
            {
                var product = vector[i] * vector[j].Conjugate() * (2 * scales[i] * scales[j]);
                form[Sums.Product(i, j)] = product.Real;
                form[Sums.Product(i, j) + 1] = product.Imaginary;
            }
        }
    }

    /// <summary>The signal's power in a cell, over all channels.</summary>
    public double Power { get; }

    /// <summary>All else in a cell, in one channel.</summary>
    public double Noise { get; }

    /// <summary>1 for the same direction, and about 1/M for another.</summary>
    public double Likeness(Beam other) => ComplexSpan.Inner(vector, other.vector).Power();

    /// <summary>The same for a response of the channels.</summary>
    public double Likeness(Complex[] response)
    {
        Complex[] even = [.. response.Select((value, m) => value * scales[m])];
        return ComplexSpan.Inner(vector, even).Power() / ComplexSpan.Power(even);
    }

    /// <summary>The share of this beam that lies in the span of all the strong signals in another's tile.</summary>
    public double ShareIn(Beam other)
    {
        if (Cholesky.InverseFactor(other.even) is not { } whitener)
            return 0;
        var whitened = new Complex[vector.Length];
        whitener.Apply(vector, whitened);
        return 1 - Noise * ComplexSpan.Power(whitened);
    }

    /// <summary>One bin, during the tile's frames.</summary>
    public Line Bin(Tile tile, int bin)
    {
        var count = cells.SumsOf(bin, tile.Start, tile.End, out var sums);
        if (count == 0)
            return default;
        var lanes = cells.Lanes;
        var (inside, total) = (0.0, 0.0);
        for (var k = 0; k < form.Length; k++)
            inside += form[k] * sums[k * lanes];
        for (var m = 0; m < scales.Length; m++)
            total += scales[m] * scales[m] * sums[Sums.Power(m) * lanes];
        return LineOf(inside, total, count);
    }

    /// <summary>Each frame of one step, across the tile's bins.</summary>
    public void Step(Tile tile, int step, Span<Line> frames)
    {
        const int Count = Spectrogram.StepFrames;
        var weights = stackalloc float[3 * vector.Length];
        for (var m = 0; m < vector.Length; m++)
        {
            weights[3 * m] = (float)(scales[m] * vector[m].Real);
            weights[3 * m + 1] = (float)(scales[m] * vector[m].Imaginary);
            weights[3 * m + 2] = (float)(scales[m] * scales[m]);
        }
        var sums = stackalloc float[2 * Count];
        var counts = stackalloc int[Count];
        cells.AddBeam(step, tile, weights, sums, sums + Count, counts);
        for (var k = 0; k < Count; k++)
            frames[k] = LineOf(sums[k], sums[Count + k], counts[k]);
    }

    private Line LineOf(double inside, double total, int count)
    {
        // The rounding of 32 bits hides anything weaker.
        const double LeastOutside = 1e-6;
        return new(inside, double.MaxNative(total - inside, LeastOutside * total) / (vector.Length - 1), count);
    }

    /// <summary>
    /// Power iteration, which is many times faster than a whole decomposition. It returns the eigenvalue.
    /// </summary>
    private double Iterate()
    {
        var size = vector.Length;
        var strongest = 0;
        for (var m = 1; m < size; m++)
            strongest = ComplexSpan.Power(even.Row(m)) > ComplexSpan.Power(even.Row(strongest)) ? m : strongest;
        vector[strongest] = 1;
        Span<Complex> next = stackalloc Complex[size];
        var (value, trace) = (0.0, even.Trace());
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            even.Apply(vector, next);
            value = ComplexSpan.Inner(vector, next).Real;

            // Taking the noise away speeds it up. Beyond half the value, the least eigenvector could win.
            ComplexSpan.AddScaled(next, -Math.Min((trace - value) / (size - 1), value / 2), vector);
            ComplexSpan.Scale(next, 1 / Math.Sqrt(ComplexSpan.Power(next) + double.Epsilon));
            var change = 1 - ComplexSpan.Inner(vector, next).Power();
            next.CopyTo(vector);
            if (change * value < Settled * (trace - value))
                break;
        }
        return value;
    }

    /// <summary>
    /// Sums over some free cells: the power in the beam, and the mean of that in the other dimensions.
    /// </summary>
    public readonly record struct Line(double Inside, double Outside, int Cells)
    {
        public double Signal => double.MaxNative(0, Inside - Outside);
    }
}
