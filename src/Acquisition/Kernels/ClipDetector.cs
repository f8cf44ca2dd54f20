using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdaptiveDoa.Acquisition.Kernels;

internal static class ClipDetector
{
    /// <summary>Whether any I or Q of these samples reaches ±level.</summary>
    public static bool Reaches(SampleBlock block, int first, int count, float level)
    {
        if (block.Layout == SampleLayout.Interleaved)
            return Reaches(block.Values.Slice(block.IndexOf(0, first), 2 * count * block.Channels), level);
        for (var channel = 0; channel < block.Channels; channel++)
        {
            if (Reaches(block.Channel(channel).Slice(2 * first, 2 * count), level))
                return true;
        }
        return false;
    }

    [MethodImpl(Compiled.Alone)]
    private static bool Reaches(ReadOnlySpan<float> values, float level)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        var (hits, levels) = (Vector<int>.Zero, new Vector<float>(level));
        foreach (var vector in vectors)
            hits |= Vector.GreaterThanOrEqual(Vector.Abs(vector), levels);
        var hit = hits != Vector<int>.Zero;
        foreach (var value in values[(vectors.Length * Vector<float>.Count)..])
            hit |= Math.Abs(value) >= level;
        return hit;
    }
}
