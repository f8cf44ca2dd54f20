namespace AdaptiveDoa.Acquisition.Tests;

public sealed class NetworkTimelineTests
{
    [Fact]
    public void A_setting_is_kept_until_the_reader_is_well_past_it()
    {
        var (timeline, settings) = (new NetworkTimeline(0), Enumerable.Range(0, 100).Select(seed => RandomSetting(2, 3, seed)).ToArray());
        for (var second = 0; second < settings.Length; second++)
            timeline.Confirm(settings[second], second);
        Assert.Equal((settings[0], 1), timeline.At(0.5));
        Assert.Equal((settings[50], 51), timeline.At(50.5));
        Assert.Equal((settings[49], 50), timeline.At(49.1));
        Assert.Null(timeline.At(40).Setting);
        Assert.Equal((settings[99], double.PositiveInfinity), timeline.At(1e6));
    }
}
