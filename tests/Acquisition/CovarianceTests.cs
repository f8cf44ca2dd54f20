using AdaptiveDoa.Acquisition.Accumulation;
using AdaptiveDoa.Acquisition.Kernels;
using CsCheck;

namespace AdaptiveDoa.Acquisition.Tests;

public sealed class CovarianceTests
{
    private static readonly int[] FewChannels = [1, 2, 3, 4, 5, 6, 7, 8, 9];

    public static MatrixTheoryData<int, bool> Paths => new([128, 256, 512], [false, true]);

    [Theory]
    [MemberData(nameof(Paths))]
    public void Each_vector_path_agrees_with_scalar_arithmetic_at_any_length_and_alignment(int bits, bool planar)
    {
        var random = new Random(bits);
        foreach (var channels in FewChannels.Concat([16, 47]))
        {
            foreach (var count in new[] { 1, 2, 7, 15, 16, 17, 63, 255, 257, 1031, channels < 16 ? 4211 : 513 })
            {
                var first = random.Next(17);
                // Whatever lies beside the chosen samples must stay out of the sums.
                var noise = Noise(channels, first + count + 3, count);
                var x = Make(channels, first + count + 3, (channel, n) => n < first || n >= first + count ? Complex.NaN : noise[channel][n]);
                foreach (var sums in new[] { Accumulator(channels, bits), new RowCovariance(channels, SampleKernels.OfWidth(bits)) })
                {
                    sums.Add(Block(x, planar), first, count);
                    AssertNear(Covariance(x, first, count), sums.Covariance(All(channels), removeMean: false));
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void Removing_the_mean_gives_the_unbiased_covariance(int bits, bool planar)
    {
        foreach (var channels in FewChannels)
        {
            var x = Noise(channels, 301).Select((channel, i) => channel.Select(value => value + new Complex(i / 2.0, 1)).ToArray()).ToArray();
            var centred = x.Select(channel => channel.Select(value => value - channel.Aggregate(Complex.Add) / 301).ToArray()).ToArray();
            var sums = Accumulator(channels, bits);
            sums.Add(Block(x, planar), 0, 301);
            AssertNear(Covariance(centred, 0, 301).Times(301 / 300.0), sums.Covariance(All(channels), removeMean: true), 5e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void A_channel_of_no_numbers_spoils_no_other(int bits, bool planar)
    {
        foreach (var (channels, spoilt) in FewChannels[1..].SelectMany(channels => All(channels).Select(spoilt => (channels, spoilt))))
        {
            var (x, sums, others) = (Noise(channels, 50), Accumulator(channels, bits), All(channels).Except([spoilt]).ToArray());
            Array.Fill(x[spoilt], Complex.NaN);
            sums.Add(Block(x, planar), 0, 50);
            AssertNear(Covariance([.. others.Select(channel => x[channel])], 0, 50), sums.Covariance(others, removeMean: false));
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void A_constant_channel_is_found_dead_however_its_sums_round(int bits, bool planar)
    {
        var (block, sums) = (Block(Noise(3, 2048), planar), Accumulator(3, bits));
        // The first four round worst, among thousands tried.
        foreach (var constant in new Complex[] { 0.48544693f, 0.47811502f, 0.97005075f, 0.56684303f }.Concat(Noise(1, 100, bits)[0]))
        {
            for (var n = 0; n < block.Count; n++)
                block.Set(1, n, constant);
            sums.Clear();
            sums.Add(block, 0, block.Count);
            Assert.StartsWith("channel 1 is dead", DwellDamage.Find(sums.Covariance(All(3), removeMean: true), sums, All(3), null));
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void A_long_dwell_keeps_its_precision(int bits, bool planar)
    {
        var x = Noise(3, 5003);
        var (block, sums) = (Block(x, planar), Accumulator(3, bits));
        for (var i = 0; i < 10_000; i++)
            sums.Add(block, 0, block.Count);
        AssertNear(Covariance(x, 0, block.Count), sums.Covariance(All(3), removeMean: false), 2e-7);
    }

    // The first block is large enough to be fetched ahead, and the accumulator has seen another dwell before.
    [Theory]
    [MemberData(nameof(Paths))]
    public void Neither_cuts_nor_layout_change_a_bit_of_a_whole_stream(int bits, bool planar)
    {
        var random = new Random(bits);
        foreach (var channels in FewChannels)
        {
            var x = Noise(channels, 70_001 / channels);
            var (sums, block) = (Accumulator(channels, bits), new SampleBlock());
            sums.Add(Block(x, planar: false), 0, x[0].Length);
            var whole = sums.Covariance(All(channels), removeMean: true);
            sums.Clear();
            for (var first = 0; first < x[0].Length; first += block.Count)
            {
                Fill(block, x, first, Math.Min(random.Next(1, random.Next(2, 900)), x[0].Length - first), Layout(planar));
                sums.Add(block, 0, block.Count);
            }
            Assert.Equal(whole.Span, sums.Covariance(All(channels), removeMean: true).Span);
        }
    }

    [Fact]
    public void Neither_cuts_nor_layout_change_a_bit_of_any_band()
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

    private static CovarianceAccumulator Accumulator(int channels, int bits) => CovarianceAccumulator.ForStream(channels, SampleKernels.OfWidth(bits));

    private static int[] All(int channels) => [.. Enumerable.Range(0, channels)];

    private static SampleLayout Layout(bool planar) => planar ? SampleLayout.Planar : SampleLayout.Interleaved;

    private static SampleBlock Block(Complex[][] x, bool planar)
    {
        var block = new SampleBlock();
        Fill(block, x, 0, x[0].Length, Layout(planar));
        return block;
    }
}
