using AdaptiveDoa.Acquisition;

namespace AdaptiveDoa.Benchmarks.Samples;

internal static class RandomSamples
{
    public static SampleBlock Block(int channels, int count)
    {
        var (block, random) = (new SampleBlock(), new Random(1));
        foreach (ref var value in block.Prepare(channels, count, SampleLayout.Interleaved))
            value = random.NextSingle() - 0.5f;
        return block;
    }
}
