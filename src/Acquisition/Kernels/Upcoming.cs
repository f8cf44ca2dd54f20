using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace AdaptiveDoa.Acquisition.Kernels;

/// <summary>
/// The samples of the next run, as one strip of memory for each channel; the default has none. Each pass over the
/// present run fetches one strip as it goes, so that memory works while the processor does.
/// </summary>
internal unsafe struct Upcoming(float* first, int step, int strips)
{
    /// <summary>
    /// Asks for some samples and moves past them. It is only a hint, so it may point past the end of a block.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float* Fetch(float* ahead, int samples)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(ahead);
            if (2 * samples > AlignedFloats.Line)
                Sse.Prefetch1(ahead + AlignedFloats.Line);
        }
        return ahead + 2 * samples;
    }

    /// <summary>Asks for one line that is about to be used, and so belongs in the nearest cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FetchNext(float* line)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(line);
    }

    /// <summary>The start of the next strips, or once all are taken a place that is in cache anyway.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float* Take(float* cached, int count = 1)
    {
        if (strips <= 0)
            return cached;
        var taken = first;
        first += (nint)step * count;
        strips -= count;
        return taken;
    }
}
