using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition.Bands;

/// <summary>
/// The only filter of bands so wide that a coarse one before it would save nothing. Their hop is their decimation.
/// </summary>
internal sealed unsafe class WideFilters : ICoarseFilter
{
    private const int Stride = FilterBank.RowStride;

    private readonly SampleKernels kernels;
    private readonly BandFilter[] bands;
    private readonly AlignedFloats work;
    private readonly AlignedFloats taps;
    private readonly AlignedFloats[] oscillators;
    private readonly int hop;

    public WideFilters(BandFilter[] bands, SampleKernels kernels)
    {
        this.bands = bands;
        this.kernels = kernels;
        hop = bands[0].Hop;
        work = new((8 + 2 * hop) * Stride);
        taps = new(SpanHops * hop);
        foreach (var (t, tap) in BandFilter.Taps(SpanHops * hop, hop).Index())
            taps.Span[t % hop * SpanHops + t / hop] = (float)tap;
        oscillators = Array.ConvertAll(bands, Oscillator);
    }

    public int SpanHops => BandFilter.SpanSnapshots;

    /// <summary>
    /// The next output's place in its tile. The oscillator starts with each tile, so that the rounding does not depend
    /// on how the stream was cut into blocks.
    /// </summary>
    public int Place { get; set; }

    public void Run(int channel, float* rows, int phaseStep, int count)
    {
        for (var i = 0; i < bands.Length; i++)
        {
            kernels.FilterWide(
                rows,
                Stride,
                phaseStep,
                hop,
                oscillators[i].Pointer + Place,
                oscillators[i].Pointer + 2 * Stride,
                taps.Pointer,
                count,
                work.Pointer
            );
            bands[i].Put(channel, work.Pointer, Stride, count);
        }
    }

    /// <summary>A row of cosines and one of sines, hop by hop, and then both for each sample within a hop.</summary>
    private AlignedFloats Oscillator(BandFilter band)
    {
        var table = new AlignedFloats(2 * Stride + 2 * hop);
        for (var m = 0; m < Stride; m++)
            (table.Span[m], table.Span[Stride + m]) = At(m * hop);
        for (var phase = 0; phase < hop; phase++)
            (table.Span[2 * (Stride + phase)], table.Span[2 * (Stride + phase) + 1]) = At(phase);
        return table;

        (float Cos, float Sin) At(int sample)
        {
            var (sin, cos) = double.SinCosPi(2 * band.Centre * sample);
            return ((float)cos, (float)sin);
        }
    }
}
