using System.Runtime.Intrinsics;
using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition.Bands;

/// <summary>
/// The first stage, which bands share: a polyphase bank of 2H overlapping bins, each decimated by H. It does the only work that
/// runs at the stream's rate, so that a further band costs little. Its transform is an FFT pruned to the bins that hold a band.
/// </summary>
internal sealed unsafe class FilterBank
{
    /// <summary>Hops worked on at a time, few enough to stay in cache.</summary>
    public const int TileHops = 128;

    private const int FoldTaps = 10, MaxHop = 64, LeastOversampling = 6;

    // In units of a bin's rate, a band's flat part ends at most 0.32 from the bin's centre, and what would alias into it starts at 0.68.
    private const double Cutoff = 0.475, KaiserBeta = 6;

    private static readonly int PhaseStride = AlignedFloats.Stride(TileHops + 2 * AlignedFloats.Line);
    private static readonly int WorkStride = AlignedFloats.Stride(TileHops);

    private readonly SampleKernels kernels;
    private readonly BandFilter[] bands;
    private readonly AlignedFloats phases, work, taps;
    private readonly PrunedTransform transform;
    private readonly int channels, hop, history;
    private SampleLayout layout;
    private int held;

    /// <param name="bands">Bands of one hop.</param>
    /// <param name="channels">The stream's channels.</param>
    /// <param name="kernels">The vector path.</param>
    public FilterBank(BandFilter[] bands, int channels, SampleKernels kernels)
    {
        (this.bands, this.channels, this.kernels) = (bands, channels, kernels);
        hop = bands[0].Hop;
        history = SpanHops(hop) - 1;
        phases = new AlignedFloats(2 * hop * channels * PhaseStride);
        work = new AlignedFloats(4 * hop * WorkStride);
        transform = new PrunedTransform(2 * hop, [.. bands.Select(band => (int)Math.Round(band.Centre * 2 * hop) & (2 * hop - 1))]);
        taps = new AlignedFloats(FoldTaps * hop);
        var window = LowPass.Design(FoldTaps * hop, Cutoff / hop, KaiserBeta);
        for (var t = 0; t < window.Length; t++)
            taps.Span[t % hop * FoldTaps + t / hop] = (float)window[t];
    }

    /// <summary>H for a band's decimation. At 1 the bank passes the samples on as they are.</summary>
    public static int HopFor(int decimation) => Math.Min(MaxHop, 1 << BitOperations.Log2((uint)(decimation / LeastOversampling)));

    /// <summary>The hops of samples behind each output.</summary>
    public static int SpanHops(int hop) => hop == 1 ? 1 : FoldTaps;

    public void Flush()
    {
        held = 0;
        foreach (var band in bands)
            band.Flush();
    }

    /// <summary>Takes samples, laid out as all the others since the last flush.</summary>
    public void Add(SampleBlock block, int first, int count)
    {
        if (block.Channels != channels || first < 0 || count > block.Count - first)
            throw new ArgumentException("The samples lie outside the block.");
        layout = block.Layout;
        for (var end = first + count; first < end;)
        {
            var part = Math.Min(end - first, (history + TileHops) * hop - held);
            var ragged = Math.Min(part, -held & (hop - 1));
            var whole = (part - ragged) / hop * hop;
            SplitSamples(block, first, ragged);
            SplitHops(block, first + ragged, whole / hop);
            SplitSamples(block, first + ragged + whole, part - ragged - whole);
            first += part;
            if (held / hop > history)
                Filter(held / hop - history);
        }
    }

    /// <summary>The row of I values that holds every H-th sample of a channel. The Q row follows it.</summary>
    private float* Row(int channel, int phase) =>
        phases.Pointer + 2 * PhaseStride * (layout == SampleLayout.Planar ? channel * hop + phase : phase * channels + channel);

    private void SplitHops(SampleBlock block, int first, int hops)
    {
        var (streams, columns) = layout == SampleLayout.Planar ? (channels, 2 * hop) : (1, 2 * hop * channels);
        for (var channel = 0; channel < streams; channel++)
        {
            var source = block.PointerTo(channel, first);
            kernels.Transpose(source, hops, columns, Row(channel, 0) + held / hop, PhaseStride, source + hops / 2 * columns);
        }
        held += hops * hop;
    }

    private void SplitSamples(SampleBlock block, int first, int count)
    {
        for (var sample = first; sample < first + count; sample++, held++)
        {
            var (column, phase) = Math.DivRem(held, hop);
            for (var channel = 0; channel < channels; channel++)
            {
                float* source = block.PointerTo(channel, sample), target = Row(channel, phase) + column;
                (target[0], target[PhaseStride]) = (source[0], source[1]);
            }
        }
    }

    private void Filter(int count)
    {
        for (var channel = 0; channel < channels; channel++)
        {
            if (hop > 1)
                Transform(channel, count);
            for (var i = 0; i < bands.Length; i++)
            {
                var real = hop > 1 ? work.Pointer + 2 * WorkStride * transform.PlaceOf(i) : Row(channel, 0);
                bands[i].Put(channel, real, real + (hop > 1 ? WorkStride : PhaseStride), count);
            }
            for (var phase = 0; phase < hop; phase++)
            {
                var row = Row(channel, phase);
                KeepHistory(row, count);
                KeepHistory(row + PhaseStride, count);
            }
        }
        held -= count * hop;
        foreach (var band in bands)
            band.Advance(count);
    }

    // The fold also does the transform's first step, which separates the even bins from the odd.
    private void Transform(int channel, int count)
    {
        for (var row = 0; row < 2 * hop; row++)
        {
            var even = transform.NeedsEvenBins ? work.Pointer + row * WorkStride : null;
            var odd = transform.NeedsOddBins ? work.Pointer + (2 * hop + row) * WorkStride : null;
            kernels.Fold(Row(channel, row / 2) + row % 2 * PhaseStride, taps.Pointer + row / 2 * FoldTaps, count, even, odd);
        }
        transform.Finish(work.Pointer, WorkStride, count, kernels);
    }

    /// <summary>Moves a row's history and unfinished hop, which are at most <see cref="FoldTaps"/> values, to its start.</summary>
    private static void KeepHistory(float* row, int spent)
    {
        Vector128<float> a = Vector128.Load(row + spent), b = Vector128.Load(row + spent + 4), c = Vector128.Load(row + spent + 8);
        a.Store(row);
        b.Store(row + 4);
        c.Store(row + 8);
    }
}
