using AdaptiveDoa.Acquisition.Live;

namespace AdaptiveDoa.Acquisition.Tests;

public sealed class LiveTests
{
    private readonly SteppedClock clock = new();
    private readonly AcquisitionHealth health = new();
    private readonly List<string> said = [];

    public LiveTests() => health.Report = said.Add;

    [Fact]
    public void A_stalled_consumer_loses_the_oldest_blocks_and_the_source_never_waits()
    {
        using var allRead = new ManualResetEventSlim();
        var x = Noise(1, 10_000);
        var source = new MemorySource(x) { IsLive = true, Edit = block => { if (block.FirstSample == 9900) allRead.Set(); } };
        using var reader = Reader(source, Fixed(1, 100), health, time: clock);
        allRead.Wait();
        var dwells = reader.Rest();
        Assert.InRange(dwells.Count, 20, 21);
        Assert.Equal((10_000, 10_000), (health.SamplesRead, health.SamplesUsed + health.SamplesLost));
        AssertNear(Covariance(x, 9900, 100), dwells[^1].Covariance);
        Assert.Contains("dropped", Assert.Single(said));
    }

    [Fact]
    public void An_outage_is_retried_with_back_off_and_each_cause_is_said_once()
    {
        var opens = 0;
        var source = new MemorySource(Noise(1, 500))
        {
            IsLive = true,
            Edit = block => _ = block.FirstSample == 200 ? throw new DeviceException("closed") : 0,
            OnOpen = () => _ = ++opens is > 1 and < 10 ? throw new DeviceException("refused") : 0,
        };
        using var reader = Reader(source, Fixed(1, 100), health, time: clock);
        Assert.Equal([0.05, 0.15, 0.35, 0.45], reader.Rest().Select(dwell => dwell.Seconds));
        Assert.Equal(["closed", "refused", "Samples are arriving."], said);
        Assert.Equal([0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 2, 2, 2], clock.Waits);
        Assert.Equal((1, 100, null), (health.Reconnects, health.SamplesLost, health.Fault));
    }

    [Fact]
    public void The_first_opening_waits_for_a_receiver_but_not_for_a_mistake()
    {
        var opens = 0;
        var source = new MemorySource(Noise(2, 1)) { IsLive = true, OnOpen = () => _ = ++opens switch { < 4 => throw new DeviceException("absent"), 5 => throw new InputException("wrong"), _ => 0 } };
        var retry = new SourceRetry(source, health, clock);
        Assert.Equal(2, retry.Open(default).Channels);
        Assert.Equal(["absent"], said);
        Assert.Throws<InputException>(() => retry.Open(default));
    }

    [Fact]
    public void A_source_that_answers_without_samples_is_a_fault_after_seconds()
    {
        var source = new MemorySource(Noise(1, 500)) { IsLive = true, Edit = block => { clock.Now++; block.SetIdle("calibrating"); } };
        using var reader = Reader(source, Fixed(1, 100), health, time: clock);
        Assert.Empty(reader.Rest());
        Assert.Equal("calibrating", health.Fault);
    }

    [Fact]
    public void A_short_pause_is_shown_as_one_and_is_no_fault()
    {
        var source = new MemorySource(Noise(1, 500)) { IsLive = true, Edit = block => { clock.Now++; block.SetIdle("calibrating", patienceSeconds: 8); } };
        using var reader = Reader(source, Fixed(1, 100), health, time: clock);
        Assert.Empty(reader.Rest());
        Assert.Equal((true, null), (health.IsPausing, health.Fault));
    }

    [Theory]
    [InlineData(80e-6)]
    [InlineData(-80e-6)]
    public void The_capture_clock_follows_the_earliest_arrivals_through_jitter_stalls_and_drift(double drift)
    {
        var (capture, block, random) = (new CaptureClock(Rate, clock), new SampleBlock(), new Random(3));
        for (var i = 0; i < 60_000; i++)
        {
            var start = 100 + 0.01 * i * (1 + drift);
            var stall = i % 5000 == 4000 ? 2.5 : 0;
            clock.Now = Math.Max(clock.Now, start + 0.01 + 0.004 + stall - 0.003 * Math.Log(1 - random.NextDouble()));
            block.Prepare(1, 10, SampleLayout.Planar);
            capture.Place(block, new Arrival(clock.Now, 0));
            Assert.Equal(10L * i, block.FirstSample);
            if (i > 200)
                Assert.InRange(block.CaptureSeconds - start, 0.0039, 0.006);
        }
    }

    [Fact]
    public void After_a_break_a_backlog_is_uncertain_until_it_has_drained()
    {
        var (capture, block) = (new CaptureClock(Rate, clock), new SampleBlock());
        block.Prepare(1, 10, SampleLayout.Planar);
        capture.Place(block, new Arrival(0.01, null));
        for (var i = 0; i < 30; i++)
        {
            var start = 7 + 0.01 * i;
            capture.Place(block, new Arrival(Math.Max(7.2 + 1e-4 * i, start + 0.01), i == 0 ? null : 0));
            Assert.True(block.CaptureUncertain ? i < 22 : Math.Abs(block.CaptureSeconds - start) < 1e-3, $"block {i}");
            Assert.InRange(block.FirstSample - 10 * i, 7000, 7200);
        }
    }

    [Fact]
    public void A_stall_of_the_host_while_a_backlog_drains_does_not_pass_for_its_end()
    {
        var (capture, block) = (new CaptureClock(Rate, clock), new SampleBlock());
        block.Prepare(1, 10, SampleLayout.Planar);
        for (var i = 0; i < 40; i++)
        {
            var start = 0.01 * i;
            var soonest = (i < 3 ? 0.2 : 0.25) + 1e-4 * i;
            capture.Place(block, new Arrival(Math.Max(soonest, start + 0.01), i == 0 ? null : 0));
            Assert.True(block.CaptureUncertain ? i < 28 : Math.Abs(block.CaptureSeconds - start) < 1e-3, $"block {i}");
        }
    }

    [Fact]
    public void A_loss_that_nobody_reported_is_found_from_lasting_lateness()
    {
        var (capture, block) = (new CaptureClock(Rate, clock), new SampleBlock());
        block.Prepare(1, 10, SampleLayout.Planar);
        for (var i = 0; i < 500; i++)
            capture.Place(block, new Arrival(0.01 * (i + 1) + (i < 100 ? 0 : 0.3), 0));
        Assert.Equal(4.99 + 0.3, block.CaptureSeconds, 1e-3);
    }
}
