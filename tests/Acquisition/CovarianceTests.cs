using AdaptiveDoa.Acquisition.Accumulation;
using AdaptiveDoa.Acquisition.Kernels;
using CsCheck;

namespace AdaptiveDoa.Acquisition.Tests;

public sealed class CovarianceTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Each_vector_path_agrees_with_scalar_arithmetic_at_any_length_and_alignment(int bits)
    {
        var random = new Random(bits);
        foreach (var channels in new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 47 })
        {
            foreach (var count in new[] { 1, 2, 7, 15, 17, 63, 255, 257, 1031 })
            {
                var first = random.Next(17);
                var x = Noise(channels, first + count + 3, count);
                foreach (var layout in Enum.GetValues<SampleLayout>())
                {
                    var (block, sums) = (new SampleBlock(), CovarianceAccumulator.ForStream(channels, SampleKernels.OfWidth(bits)));
                    Fill(block, x, 0, x[0].Length, layout);
                    sums.Add(block, first, count);
                    AssertNear(Covariance(x, first, count), sums.Covariance([.. Enumerable.Range(0, channels)], removeMean: false));
                }
            }
        }
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Removing_the_mean_gives_the_unbiased_covariance(int bits)
    {
        var x = Noise(5, 301).Select((channel, i) => channel.Select(value => value + new Complex(i, 1)).ToArray()).ToArray();
        var centred = x.Select(channel => channel.Select(value => value - channel.Aggregate(Complex.Add) / 301).ToArray()).ToArray();
        var (block, sums) = (new SampleBlock(), CovarianceAccumulator.ForStream(5, SampleKernels.OfWidth(bits)));
        Fill(block, x, 0, 301, SampleLayout.Interleaved);
        sums.Add(block, 0, 301);
        AssertNear(Covariance(centred, 0, 301).Times(301 / 300.0), sums.Covariance([0, 1, 2, 3, 4], removeMean: true), 5e-5);
    }

    [Fact]
    public void A_long_dwell_keeps_its_precision()
    {
        var (block, sums) = (new SampleBlock(), CovarianceAccumulator.ForStream(2, SampleKernels.Best));
        var x = Noise(2, 5000);
        Fill(block, x, 0, 5000, SampleLayout.Planar);
        for (var i = 0; i < 10_000; i++)
            sums.Add(block, 0, 5000);
        AssertNear(Covariance(x, 0, 5000), sums.Covariance([0, 1], removeMean: false), 2e-7);
    }

    [Fact]
    public void How_a_stream_is_cut_into_blocks_changes_no_bit()
    {
        var x = Noise(3, 12_000);
        var options = new AcquisitionOptions(37) { FixedSetting = Plain(3), Bands = [new(0, 1000), new(-120, 333), new(200, 77), new(5, 20), new(310, 20), new(-77, 19)] };
        var whole = Dwells(new MemorySource(x) { Cuts = [12_000] }, options);
        Gen.Select(Gen.Int[1, 700].Array[1, 5], Gen.Enum<SampleLayout>())
            .Sample((cuts, layout) => AssertSame(whole, Dwells(new MemorySource(x) { Cuts = cuts, Layout = layout }, options)), seed: "0000000000a1", iter: 25, threads: 1);
    }

    [Fact]
    public void Nothing_is_allocated_between_dwells()
    {
        var options = new AcquisitionOptions(1_000_000) { Bands = [new(0, 1000), new(100, 10), new(-300, 10), new(7, 10), new(7, 50)] };
        var (builder, block, setting) = (new DwellBuilder(new StreamInfo(3, Rate, null) { ClipLevel = 1 }, options), new SampleBlock(), Plain(3));
        Fill(block, Noise(3, 999), 0, 999, SampleLayout.Interleaved);
        block.FirstSample += builder.Add(block, 0, 999, setting);
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var i = 0; i < 200; i++)
            block.FirstSample += builder.Add(block, 0, 999, setting);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
