using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AdaptiveDoa.Acquisition.Detecting.Kernels;
using AdaptiveDoa.Acquisition.Kernels;
using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Acquisition.Detecting;

/// <summary>
/// Every channel's short-time spectrum over one stretch of the stream. A cell is a snapshot at its own frequency. The
/// cells are worked on in blocks of one step of frames by one column of bins, and each step is screened while it is in
/// cache.
/// </summary>
internal sealed unsafe class Spectrogram
{
    public const int MostFrames = 128;
    public const int StepFrames = 4;

    /// <summary>With Hann windows that overlap by half, so many cells are worth one independent snapshot.</summary>
    public const double CellsPerSnapshot = 19.0 / 9;

    private readonly SpectralKernels kernels;
    private readonly FrameTransform transform;
    private readonly AlignedFloats cells;
    private readonly AlignedFloats columnSums;
    private readonly (int Start, int End, int Claims)[] summed;
    private readonly int stride;
    private readonly int lanes;
    private readonly int columns;

    public Spectrogram(int channels, int bins, CoherenceTest test, SpectralKernels kernels)
    {
        this.kernels = kernels;
        Channels = channels;
        Bins = bins;
        Test = test;
        lanes = kernels.Lanes;
        columns = bins / lanes;
        stride = AlignedFloats.Stride(bins);
        transform = new(bins, kernels);
        cells = new(2 * channels * MostFrames * stride);
        columnSums = new(Sums.Vectors(channels) * bins);
        summed = new (int, int, int)[columns];
        Free = new(bins, lanes);
        Seeds = new(channels, bins, test, kernels);
    }

    public int Channels { get; }

    public int Bins { get; }

    public int Frames { get; private set; }

    /// <summary>The floats from one of a bin's sums to the next.</summary>
    public int Lanes => lanes;

    public CoherenceTest Test { get; }

    public FreeCells Free { get; }

    public SeedSearch Seeds { get; }

    public Tile All => new(0, Frames, 0, Bins);

    /// <summary>The real and the imaginary parts of a frame's cells.</summary>
    public ReadOnlySpan<float> Real(int channel, int frame) => new(Row(channel, frame), Bins);

    public ReadOnlySpan<float> Imaginary(int channel, int frame) =>
        new(Row(channel, frame) + StepFrames * stride, Bins);

    public void Clear()
    {
        Frames = 0;
        Array.Clear(summed);
        Free.Reset();
        Seeds.Clear();
    }

    public void AddFrame(HopBuffer hops)
    {
        // A step waits for the next frame, because the search treats the last one differently.
        if (Frames > 0 && Frames % StepFrames == 0)
            ScreenStep(isLast: false);
        for (var m = 0; m < Channels; m++)
        {
            var next = m + 1 < Channels ? Row(m + 1, Frames) : Row(0, (Frames + 1) % MostFrames);
            transform.Run(hops.Early(m), hops.Late(m), hops.Stride, Row(m, Frames), StepFrames * stride, next);
        }
        Frames++;
    }

    /// <summary>Follows the last frame, before anything is read.</summary>
    public void Finish()
    {
        for (var frame = Frames; frame % StepFrames != 0; frame++)
        {
            for (var m = 0; m < Channels; m++)
            {
                new Span<float>(Row(m, frame), Bins).Clear();
                new Span<float>(Row(m, frame) + StepFrames * stride, Bins).Clear();
            }
        }
        ScreenStep(isLast: true);
    }

    /// <summary>
    /// The products of a bin's free cells in these frames, as <see cref="Sums"/> orders them.
    /// </summary>
    /// <returns>How many cells they are.</returns>
    public int SumsOf(int bin, int start, int end, out float* sums)
    {
        var (column, lane) = Math.DivRem(bin, lanes);
        var count = Free.Count(bin, start, end);
        sums = (count == Frames || count == 0 ? Seeds.Totals(column) : SumColumn(column, start, end)) + lane;
        return count;
    }

    /// <summary>
    /// A channel's power in all of a bin's cells, claimed or not. It is 0 in a bin that is not heard.
    /// </summary>
    public double Power(int channel, int bin) => Seeds.Totals(bin / lanes)[Sums.Power(channel) * lanes + bin % lanes];

    /// <summary>Each channel's mean power in the cells that are heard, on the diagonal of a matrix.</summary>
    public ComplexMatrix Powers()
    {
        var powers = new ComplexMatrix(Channels, Channels);
        var share = 1.0 / Math.Max(1, Frames * Free.HeardBins.Count);
        for (var column = 0; column < columns; column++)
        {
            for (var m = 0; m < Channels; m++)
                powers[m, m] +=
                    share
                    * TensorPrimitives.Sum(
                        new ReadOnlySpan<float>(Seeds.Totals(column) + Sums.Power(m) * lanes, lanes)
                    );
        }
        return powers;
    }

    /// <summary>The mean of yyᴴ over the free cells, and their number.</summary>
    public (ComplexMatrix Covariance, int Cells) Covariance(Tile tile)
    {
        var size = Channels;
        Span<double> total = stackalloc double[size * size];
        var count = 0;
        for (var bin = tile.Low; bin < tile.High; bin++)
        {
            var free = SumsOf(bin, tile.Start, tile.End, out var sums);
            for (var k = 0; free > 0 && k < total.Length; k++, sums += lanes)
                total[k] += *sums;
            count += free;
        }
        var covariance = new ComplexMatrix(size, size);
        var share = 1.0 / Math.Max(1, count);
        for (var i = 0; i < size; i++)
        {
            covariance[i, i] = share * total[Sums.Power(i)];
            for (var j = 0; j < i; j++)
            {
                covariance[i, j] = new(share * total[Sums.Product(i, j)], share * total[Sums.Product(i, j) + 1]);
                covariance[j, i] = covariance[i, j].Conjugate();
            }
        }
        return (covariance, count);
    }

    /// <summary>
    /// For each frame of a step, adds up the free cells of some bins: in a beam, in all, and their number.
    /// </summary>
    public void AddBeam(int step, Tile bins, float* weights, float* inside, float* total, int* counts)
    {
        var used = stackalloc ushort[StepFrames];
        for (var column = bins.Low / lanes; column * lanes < bins.High; column++)
        {
            Free.Select(column, step, bins with { Start = 0, End = Frames }, used);
            kernels.AddBeam(Block(step, column), stride, Channels, used, weights, inside, total);
            for (var frame = 0; frame < StepFrames; frame++)
                counts[frame] += BitOperations.PopCount(used[frame]);
        }
    }

    private float* Block(int step, int column) =>
        cells.Pointer + step * 2 * StepFrames * Channels * stride + column * lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float* Row(int channel, int frame) =>
        Block(frame / StepFrames, 0) + (2 * StepFrames * channel + frame % StepFrames) * stride;

    private void ScreenStep(bool isLast)
    {
        var step = (Frames - 1) / StepFrames;
        Seeds.StartStep(step, Frames, isLast);
        for (var column = 0; column < columns; column++)
            Seeds.AddColumn(column, Block(step, column), stride, Free.Heard(column));
    }

    private float* SumColumn(int column, int start, int end)
    {
        var floats = Sums.Vectors(Channels) * lanes;
        var sums = columnSums.Pointer + column * floats;
        if (summed[column] == (start, end, Free.Claims))
            return sums;
        summed[column] = (start, end, Free.Claims);
        new Span<float>(sums, floats).Clear();
        var used = stackalloc ushort[StepFrames];
        for (var step = start / StepFrames; step * StepFrames < end; step++)
        {
            Free.Select(column, step, new(start, end, 0, Bins), used);
            kernels.AddProducts(Block(step, column), stride, Channels, used, sums, sums);
        }
        return sums;
    }
}
