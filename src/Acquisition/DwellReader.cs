using AdaptiveDoa.Acquisition.Detecting;
using AdaptiveDoa.Acquisition.Files;
using AdaptiveDoa.Acquisition.Listening;
using AdaptiveDoa.Acquisition.Live;
using AdaptiveDoa.Acquisition.Recording;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats.Sigmf;

namespace AdaptiveDoa.Acquisition;

/// <summary>
/// The sample path as the pipeline sees it: dwells, each wholly under one known setting. One thread calls
/// <see cref="Read"/> and <see cref="Dispose"/>; any thread may use the rest. The source stays its caller's, to be
/// disposed after the reader.
/// </summary>
internal sealed class DwellReader : IDisposable
{
    private readonly ISampleSource source;
    private readonly StreamInfo stream;
    private readonly SampleLabels labels;
    private readonly AcquisitionHealth health;
    private readonly TimeProvider time;
    private readonly LiveFeed? feed;
    private readonly DwellLedger ledger;
    private readonly SpectrumTap spectrum;
    private AcquisitionOptions options;
    private AcquisitionOptions? requested;
    private IDwellBuilder builder;
    private Recorder? recorder,
        recorderInUse;
    private ReadAhead? readAhead;
    private bool started,
        disposed;
    private SampleBlock? block;
    private int taken;
    private bool inCalibration;
    private long streamEnd,
        returnedEnd;
    private double? paceStart;

    /// <exception cref="InputException">The options do not suit the stream.</exception>
    public DwellReader(
        ISampleSource openedSource,
        StreamInfo info,
        NetworkTimeline timeline,
        AcquisitionOptions options,
        AcquisitionHealth health,
        TimeProvider time
    )
    {
        options.Validate(info);
        source = openedSource;
        stream = info;
        labels = new(info, timeline);
        this.options = options;
        this.health = health;
        this.time = time;
        builder = NewBuilder();
        ledger = new DwellLedger(health);
        spectrum = new SpectrumTap(info, time);
        foreach (var warning in info.Warnings)
            health.Report?.Invoke(warning);
        feed = source.IsLive ? new LiveFeed(source, info, health, time) : null;
    }

    /// <summary>
    /// The stamp for a change of the network: the source's present, or with an emulated network the first sample not
    /// yet in a returned dwell.
    /// </summary>
    public double NowSeconds =>
        options.Emulated ? Volatile.Read(ref returnedEnd) / stream.SampleRateHz : source.NowSeconds;

    /// <summary>
    /// The first channel's spectrum. It is kept up only while it is asked for, so the first answer may be null or old.
    /// </summary>
    public RfSpectrum? Spectrum => spectrum.Latest;

    /// <summary>The metadata file of the running recording, or null.</summary>
    public string? RecordingPath => Volatile.Read(ref recorder)?.Path;

    /// <summary>Is shown the samples from the next ones on.</summary>
    public ISampleTap? Tap { get; set; }

    /// <summary>How the array stood during the dwell that was read last, where a recording says so.</summary>
    public Placement? Placement { get; private set; }

    /// <summary>Whether to leave out what a recording marks as a calibration signal. For the reading thread.</summary>
    public bool SkipsCalibrationSignals { get; set; }

    /// <summary>Whether a dwell is waiting, for which no more samples are needed. For the reading thread.</summary>
    public bool HasDwellReady => builder.Finished.Count > 0;

    private long LastSample =>
        options.DurationSeconds is { } seconds ? (long)Math.Round(seconds * stream.SampleRateHz) : long.MaxValue;

    /// <summary>Records from the next samples on, and ends any earlier recording.</summary>
    /// <returns>The metadata file, whose name has a number added if the one asked for is taken.</returns>
    /// <exception cref="InputException">The file cannot be made.</exception>
    public string StartRecording(string path)
    {
        var metadata = new SigmfMetadata(
            stream.Channels,
            stream.SampleRateHz,
            options.Emulates(stream),
            stream.ClipLevel
        )
        {
            FollowsCarrier = stream.FollowsCarrier,
        };
        var begun = new Recorder(new SigmfWriter(path, metadata, time), stream, source.IsLive, health);
        Interlocked.Exchange(ref recorder, begun)?.Dispose();
        return begun.Path;
    }

    /// <summary>Returns once the recording, if there is one, is complete on disk.</summary>
    public void StopRecording() => Interlocked.Exchange(ref recorder, null)?.Dispose();

    /// <summary>Changes the bands or the dwell length, from the next samples on.</summary>
    /// <exception cref="InputException">The options do not suit the stream, and the old ones stay.</exception>
    public void Reconfigure(AcquisitionOptions changed)
    {
        changed.Validate(stream);
        Volatile.Write(ref requested, changed);
    }

    /// <summary>Waits for the next sound dwell of any band. Null at the end of the stream or of the duration.</summary>
    public Dwell? Read(CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            // Dwells of the old bands are dropped with their builder, so that none is taken for a new band.
            if (Volatile.Read(ref requested) is null && builder.Finished.TryDequeue(out var built))
            {
                Pace(built.EndSample, cancellation);
                Volatile.Write(ref returnedEnd, built.EndSample);
                if (ledger.Accept(built))
                    return built.Dwell;
            }
            else if (!Advance(cancellation))
            {
                builder.Flush();
                if ((options.Detection is not null || stream.HasShortStretches) && builder.Finished.Count > 0)
                    continue;
                ledger.End(options.DwellSnapshots);
                return null;
            }
        }
    }

    public void Dispose()
    {
        if (disposed)
            return;
        disposed = true;
        StopRecording();
        readAhead?.Dispose();
        feed?.Dispose();
    }

    private IDwellBuilder NewBuilder() =>
        options.Detection is not null
            ? new DetectingBuilder(stream, options, builder as DetectingBuilder)
            : new DwellBuilder(stream, options);

    private bool Advance(CancellationToken cancellation)
    {
        FollowRequests();
        if (source is CovarianceSource matrices)
            return TakeMatrix(matrices);
        if (readAhead is not null)
        {
            var samples = readAhead.Collect(builder.Finished, cancellation);
            health.CountRead(samples);
            streamEnd += samples;
            return samples > 0;
        }
        if ((block is null || taken == block.Count) && (streamEnd >= LastSample || !NextBlock(cancellation)))
            return false;
        var allowed = LastSample - (block!.FirstSample + taken);
        if (allowed <= 0)
            return false;
        var most = (int)Math.Min(allowed, block.Count - taken);
        var (setting, count) =
            block.IsCalibration && SkipsCalibrationSignals ? (null, most) : labels.At(block, taken, most, options);
        if (setting is not null && count > 0)
            count = builder.Add(block, taken, count, setting);
        recorderInUse?.Add(block, taken, count, setting);
        Tap?.Add(block, taken, count, setting);
        taken += count;
        return true;
    }

    private bool TakeMatrix(CovarianceSource matrices)
    {
        var setting = options.FixedSetting ?? labels.At(streamEnd);
        if (streamEnd >= LastSample || matrices.Next(setting, options) is not { } built)
            return false;
        health.CountRead(built.Samples);
        streamEnd = built.EndSample;
        builder.Finished.Enqueue(built);
        return true;
    }

    /// <summary>Takes up what other threads have asked for, at a point where no dwell waits.</summary>
    private void FollowRequests()
    {
        var changed = Volatile.Read(ref requested) is null ? null : Interlocked.Exchange(ref requested, null);
        if (changed is not null)
        {
            options = changed;
            builder = NewBuilder();
        }
        var recording = Volatile.Read(ref recorder);
        // A recording starts with a dwell and with empty filters, as its replay will.
        if (recording is not null && recording != recorderInUse)
            builder.Flush();
        recorderInUse = recording;
        if (source is FileSource file)
        {
            if (!started && recording is null && options.Detection is null && !stream.HasShortStretches)
                readAhead = ReadAhead.TryStart(file, stream, options, LastSample, spectrum);
            else if (readAhead is not null && (changed is not null || recording is not null || Tap is not null))
            {
                readAhead.Dispose();
                readAhead = null;
                file.Seek(streamEnd = returnedEnd);
            }
        }
        started = true;
    }

    private bool NextBlock(CancellationToken cancellation)
    {
        var used = block;
        block = null;
        taken = 0;
        if (feed is not null)
            block = feed.Exchange(used, cancellation);
        else if (source.Read(used ??= new SampleBlock(), cancellation))
        {
            block = used;
            health.CountRead(block.Count);
        }
        if (block is null)
            return false;
        if (block.Count > 0)
        {
            health.CountLost(Math.Max(0, block.FirstSample - streamEnd));
            streamEnd = block.FirstSample + block.Count;
            spectrum.Offer(block);
            FollowScene(block);
        }
        return true;
    }

    // No dwell may span a move of the antennas, or the edge of a calibration signal.
    private void FollowScene(SampleBlock next)
    {
        if (next.Placement?.PositionsMeters != Placement?.PositionsMeters || next.IsCalibration != inCalibration)
            builder.Flush();
        Placement = next.Placement;
        inCalibration = next.IsCalibration;
        labels.Follow(next, options);
    }

    private void Pace(long endSample, CancellationToken cancellation)
    {
        if (!options.Paced || source.IsLive)
            return;
        paceStart ??= time.Seconds() - returnedEnd / stream.SampleRateHz;
        time.Wait(paceStart.Value + endSample / stream.SampleRateHz - time.Seconds(), cancellation);
    }
}
