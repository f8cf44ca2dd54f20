using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector256<float>;

namespace AdaptiveDoa.Acquisition.Kernels.Direct;

/// <summary>
/// Sums every real product, and every I and Q, of three to eight channels where they lie in a block. The loops keep both multiply-add units
/// of AVX2 busy: they rearrange samples by loads and blends alone, because a shuffle or a store takes the place of a multiply-add.
/// </summary>
internal sealed unsafe class DirectKernel(int channels, SampleLayout layout)
{
    /// <summary>
    /// Each product is summed apart for the snapshots at 0, 1, 2 and 3 modulo 4, and then as (0 + 2) + (1 + 3). Planar samples fill
    /// a vector that way, and interleaved ones follow so that both give the same bits.
    /// </summary>
    public const int Phases = 4;

    /// <summary>Snapshots are taken in multiples of this.</summary>
    public const int Batch = 4 * Phases;

    // A smaller block is likely still in cache, where fetching it again only costs time.
    private const int CachedFloats = (512 << 10) / sizeof(float);

    private readonly AlignedFloats sums = new(Phases * SumsInPhase(channels, layout) * V.Count);

    /// <summary>How many values <see cref="EndRun"/> gives. Their order depends on the channels and the layout, and some are of no use.</summary>
    public int Lanes => sums.Length / Phases;

    /// <summary>The snapshots in the present run.</summary>
    public int Snapshots { get; private set; }

    public static bool Serves(int channels) => Avx2.IsSupported && Fma.IsSupported && channels is >= 3 and <= 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int InterleavedSums(int channels) => channels <= 4 ? 6 : channels <= 6 ? 12 : 18;

    /// <summary>Adds to the run's 32-bit sums. It may read one sample past the last.</summary>
    public void Add(SampleBlock block, int first, int count)
    {
        var samples = block.PointerTo(0, first);
        var own = (V*)sums.Pointer;
        bool fetchNext = 2 * channels * block.Count > CachedFloats, resume = Snapshots > 0;
        switch (layout == SampleLayout.Planar ? 0 : channels)
        {
            case 0: PlanarProducts.Accumulate(samples, 2 * (nint)block.Count, channels, count, fetchNext, own, resume); break;
            case 3: InterleavedProducts<Three>.Accumulate(samples, count, fetchNext, own, resume); break;
            case 4: InterleavedProducts<Four>.Accumulate(samples, count, fetchNext, own, resume); break;
            case 5: InterleavedProducts<Five>.Accumulate(samples, count, fetchNext, own, resume); break;
            case 6: InterleavedProducts<Six>.Accumulate(samples, count, fetchNext, own, resume); break;
            case 7: InterleavedProducts<Seven>.Accumulate(samples, count, fetchNext, own, resume); break;
            default: InterleavedProducts<Eight>.Accumulate(samples, count, fetchNext, own, resume); break;
        }
        Snapshots += count;
    }

    /// <summary>Adds the run's sums to 64-bit ones, and starts the next run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndRun(Span<double> lanes)
    {
        if (Snapshots == 0)
            return;
        var own = (V*)sums.Pointer;
        var vectors = Lanes / V.Count;
        fixed (double* first = lanes[..Lanes])
        {
            for (var k = 0; k < vectors; k++)
            {
                var total = layout == SampleLayout.Planar ? PlanarProducts.Totals(own + Phases * k) : own[k] + own[2 * vectors + k] + (own[vectors + k] + own[3 * vectors + k]);
                var target = first + V.Count * k;
                (Vector256.Load(target) + Vector256.WidenLower(total)).Store(target);
                (Vector256.Load(target + 4) + Vector256.WidenUpper(total)).Store(target + 4);
            }
        }
        Snapshots = 0;
    }

    public void DropRun() => Snapshots = 0;

    private static int SumsInPhase(int channels, SampleLayout layout) => layout == SampleLayout.Planar ? PlanarProducts.Sums(channels) / Phases : InterleavedSums(channels);

    private struct Three : IChannels { public static int Count => 3; }

    private struct Four : IChannels { public static int Count => 4; }

    private struct Five : IChannels { public static int Count => 5; }

    private struct Six : IChannels { public static int Count => 6; }

    private struct Seven : IChannels { public static int Count => 7; }

    private struct Eight : IChannels { public static int Count => 8; }
}
