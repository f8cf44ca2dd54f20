using AdaptiveDoa.Acquisition.Live;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Acquisition.Sdr;

/// <summary>One coherent stream from a SoapySDR device, which it owns.</summary>
internal sealed class SoapySource(SoapyDevice device, SoapyOptions options, TimeProvider time)
    : ISampleSource,
        ITunable,
        IGainControl
{
    private const int LeastSamples = 256;
    private const int MostSamples = 1 << 16;
    private const double ClockCheckSeconds = 0.5;
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    private double wantedHz = options.FrequencyHz;
    private double askedHz;

    // Not a number while the device keeps a gain of its own.
    private double wantedGainDb = options.GainDb ?? double.NaN;
    private double askedGainDb = double.NaN;
    private double gainDb = options.GainDb ?? double.NaN;
    private double lastSamples;
    private double lastClockCheck;
    private StreamInfo info = null!;
    private SoapyStream? stream;
    private CaptureClock? clock;
    private StreamRead last;
    private bool hasClock,
        broken,
        timestampsFrozen;

    /// <summary>
    /// For a network that is driven through the receiver. It stays the same object when the source reconnects.
    /// </summary>
    public SoapyDevice Device => device;

    public bool IsLive => true;

    public double NowSeconds => time.Seconds();

    public double? GainDb => Volatile.Read(ref gainDb) is var known and not double.NaN ? known : null;

    public StreamInfo Open(CancellationToken cancellation)
    {
        try
        {
            stream?.Dispose();
            device.Connect(SoapySetup.Arguments(device, options));
            askedGainDb = Volatile.Read(ref wantedGainDb);
            var present = options with { GainDb = double.IsNaN(askedGainDb) ? null : askedGainDb };
            info = SoapySetup.Apply(device, present, askedHz = Volatile.Read(ref wantedHz), time, cancellation);
            clock ??= new CaptureClock(info.SampleRateHz, time);
            hasClock = device.HasClock;
            // The stream starts with the first read, so that it does not overflow while the service is still preparing.
            stream = null;
            return info;
        }
        catch (SoapyException error)
        {
            throw error.Permanent
                ? new InputException($"source.device: {error.Message}.", error)
                : Fault(error.Message, error);
        }
    }

    public bool Read(SampleBlock block, CancellationToken cancellation)
    {
        try
        {
            if (Volatile.Read(ref wantedHz) is var wanted && wanted != askedHz)
                Retune(wanted, cancellation);
            if (Volatile.Read(ref wantedGainDb) is var gain && !gain.Equals(askedGainDb))
                ChangeGain(gain);
            Receive(stream ?? Start(), block);
            return true;
        }
        catch (Exception error) when (error is SoapyException or InputException)
        {
            throw Fault(error.Message, error);
        }
    }

    public void Tune(double frequencyHz) => Volatile.Write(ref wantedHz, frequencyHz);

    public void SetGain(double gainDb) => Volatile.Write(ref wantedGainDb, gainDb);

    public void Dispose()
    {
        stream?.Dispose();
        device.Dispose();
    }

    // Closing the stream empties the driver's buffers of samples at the old frequency.
    private void Retune(double frequencyHz, CancellationToken cancellation)
    {
        stream?.Dispose();
        stream = null;
        try
        {
            var tuned = SoapySetup.Tune(device, info.Channels, frequencyHz, time, cancellation);
            // Drivers ignore a frequency that they cannot reach, or go to the end of their range.
            if (Math.Abs(tuned - frequencyHz) > info.SampleRateHz / 2)
                throw new DeviceException(
                    $"The SoapySDR device {device.Arguments} was told to tune to {frequencyHz / 1e6} MHz, but "
                        + $"went to {tuned / 1e6} MHz. It returns to where it was."
                );
            info = info with { FrequencyHz = tuned };
            askedHz = frequencyHz;
        }
        finally
        {
            // A frequency that was refused would keep the device from ever opening again.
            Interlocked.CompareExchange(ref wantedHz, askedHz, frequencyHz);
        }
    }

    // The channels change one after another, so no sample from the time between may be used.
    private void ChangeGain(double wanted)
    {
        stream?.Dispose();
        stream = null;
        try
        {
            for (var channel = 0; channel < info.Channels; channel++)
                Volatile.Write(ref gainDb, device.SetGain(channel, wanted));
            askedGainDb = wanted;
        }
        finally
        {
            Interlocked.CompareExchange(ref wantedGainDb, askedGainDb, wanted);
        }
    }

    private SoapyStream Start()
    {
        stream = device.OpenStream(info.Channels, options.StreamArguments);
        stream.Start(hasClock ? device.ClockNs + (long)(SoapySetup.LeadSeconds * 1e9) : null);
        last = default;
        broken = true;
        timestampsFrozen = false;
        lastSamples = NowSeconds;
        return stream;
    }

    private void Receive(SoapyStream from, SampleBlock block)
    {
        var read = from.Read(
            block.Prepare(
                info.Channels,
                Math.Clamp(from.PreferredCount, LeastSamples, MostSamples),
                SampleLayout.Planar
            ),
            ReadTimeout
        );
        var now = NowSeconds;
        block.Shorten(read.Count);
        block.Overflowed = read.Lost;
        if (read.Count == 0)
        {
            broken |= read.Lost;
            if (now - lastSamples > options.SilenceSeconds)
                throw Fault(
                    read.Lost
                        ? $"it only overflows, and gives no samples. {info.OverflowAdvice}"
                        : "it gives no samples"
                );
            return;
        }
        timestampsFrozen |= read.TimeNs is not null && read.TimeNs == last.TimeNs;
        var stamped =
            options.TrustTimestamps && !timestampsFrozen && read.TimeNs is not null && last.TimeNs is not null;
        var lost =
            stamped ? LostByTimestamps(read)
            : broken ? null
            : 0;
        var stamp =
            stamped && hasClock && (lost is null || now - lastClockCheck > ClockCheckSeconds) ? StampOf(read) : null;
        clock!.Place(block, new Arrival(now, lost) { StampSeconds = stamp, Counted = stamped });
        block.FrequencyHz = info.FrequencyHz;
        // Some drivers show an overflow only in their timestamps.
        block.Overflowed |= lost > 0 && !broken;
        last = read;
        broken = read.Lost;
        lastSamples = now;
    }

    // Some drivers never report an overflow, and some stamp by counting samples, so either sign of a loss is believed.
    private long? LostByTimestamps(StreamRead read)
    {
        var missing = Math.Round((read.TimeNs!.Value - last.TimeNs!.Value) * info.SampleRateHz / 1e9) - last.Count;
        return missing is >= 1 and < 1e15 ? (long)missing
            : missing == 0 && !broken ? 0
            : null;
    }

    /// <summary>When the block's last sample was captured, from its age on the device's own clock.</summary>
    private double? StampOf(StreamRead read)
    {
        // A stall of the host between the two clocks would shift every later sample.
        const double LongestReadingSeconds = 0.01;
        var asked = NowSeconds;
        var age = (device.ClockNs - read.TimeNs!.Value) / 1e9 - read.Count / info.SampleRateHz;
        lastClockCheck = NowSeconds;
        var isPrompt = lastClockCheck - asked < LongestReadingSeconds;
        return isPrompt && age is >= 0 and < CaptureClock.MaxAgeSeconds ? lastClockCheck - age : null;
    }

    private DeviceException Fault(string what, Exception? cause = null) =>
        new(
            $"The SoapySDR device {device.Arguments}: {what.TrimEnd('.')}. "
                + "Check its cable and power, that its driver module is installed, and that "
                + "no other program holds it.",
            cause
        );
}
