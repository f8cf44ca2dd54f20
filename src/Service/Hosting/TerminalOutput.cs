using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;
using Spectre.Console;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>The tracks on standard output: a live table in a terminal, and in a pipe one plain line a track each second of samples.</summary>
internal sealed class TerminalOutput(RecordHub hub, RunContext context, Messages messages) : RecordConsumer(hub.Subscribe("terminal", holdsUpReplay: true))
{
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.2);

    protected override Task ConsumeAsync() => Console.IsOutputRedirected || !AnsiConsole.Profile.Capabilities.Ansi ? WriteLinesAsync() : AnsiConsole.Live(new Table()).StartAsync(ShowAsync);

    private async Task WriteLinesAsync()
    {
        Dictionary<int, (DwellRecord Record, bool Written)> latest = [];
        await foreach (var record in Queue.Reader.ReadAllAsync())
        {
            var due = latest.TryGetValue(record.Dwell.Band, out var last) && Math.Floor(record.Dwell.Seconds) > Math.Floor(last.Record.Dwell.Seconds);
            latest[record.Dwell.Band] = (record, due);
            if (due)
                WriteLines(record);
        }
        foreach (var (record, _) in latest.Values.Where(last => !last.Written))
            WriteLines(record);
    }

    private static void WriteLines(DwellRecord record)
    {
        var start = $"{record.Dwell.Seconds,9:0.00} s  band {record.Dwell.Band}  {record.Mode,-5}";
        if (record.Result.Tracks.Count == 0)
            Console.WriteLine($"{start}  no tracks");
        foreach (var cells in record.Result.Tracks.Select(track => Cells(record, track)))
            Console.WriteLine($"{start}  track {cells[0]}  bearing {cells[1]}  azimuth {cells[2]} {cells[3]}  elevation {cells[4]}  {cells[5]}  {cells[6]}");
    }

    private async Task ShowAsync(LiveDisplayContext display)
    {
        // Messages go through the display, which redraws the table beneath them.
        using var redirect = Console.IsErrorRedirected ? null : messages.Redirect(AnsiConsole.WriteLine);
        var latest = new SortedDictionary<int, (DwellRecord Record, long At)>();
        var more = Queue.Reader.WaitToReadAsync().AsTask();
        for (long drawn = 0; !(more.IsCompleted && !await more);)
        {
            while (Queue.Reader.TryRead(out var record))
                latest[record.Dwell.Band] = (record, context.Time.GetTimestamp());
            if (context.Time.GetElapsedTime(drawn) >= Refresh)
            {
                drawn = context.Time.GetTimestamp();
                display.UpdateTarget(Table(latest.Values));
            }
            if (more.IsCompleted)
                more = Queue.Reader.WaitToReadAsync().AsTask();
            await Task.WhenAny(more, Task.Delay(Refresh, context.Time));
        }
        display.UpdateTarget(Table(latest.Values));
    }

    private Table Table(IEnumerable<(DwellRecord Record, long At)> latest)
    {
        DwellRecord[] fresh = [.. latest.Where(band => context.Time.GetElapsedTime(band.At).TotalSeconds < band.Record.FreshSeconds).Select(band => band.Record)];
        var table = new Table().RoundedBorder().Caption(fresh is [var first, ..] ? $"{first.Dwell.Seconds:0.0} s, {first.Mode}. Ctrl+C stops." : "Waiting for samples. Ctrl+C stops.");
        foreach (var column in (string[])["Band", "Track", "Bearing", "Azimuth", "Error", "Elevation", "Rate", "SNR"])
            table.AddColumn(new TableColumn(column).RightAligned());
        foreach (var record in fresh)
        {
            foreach (var track in record.Result.Tracks)
                table.AddRow([$"{record.Dwell.Band}", .. Cells(record, track)]);
        }
        return table;
    }

    private static string[] Cells(DwellRecord record, Track track) =>
    [
        $"{track.Id}", $"{RecordJson.RoundAngle(record.BearingDeg(track.Direction), 2):0.00}°", $"{RecordJson.RoundAngle(track.Direction.AzimuthDeg, 2):0.00}°",
        $"±{Angle.Degrees(track.AzimuthStd):0.00}°", $"{track.Direction.ElevationDeg:0.0}°", $"{Angle.Degrees(track.AzimuthRate):+0.0;-0.0;0.0}°/s", $"{RecordJson.Decibels(track.Snr):0.0;-0.0;0.0} dB",
    ];
}
