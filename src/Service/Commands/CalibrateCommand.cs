using System.CommandLine;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Sources;

namespace AdaptiveDoa.Service.Commands;

internal static class CalibrateCommand
{
    public static Command Create()
    {
        var command = new Command("calibrate", "Measures the hardware's errors from a source at calibration.azimuthDeg, and stores them in calibration.file.");
        CommonOptions.AddTo(command);
        command.SetAction(parse => ExitStatus.Guard(() => Run(CommonOptions.Load(parse))));
        return command;
    }

    /// <summary>Measures, and replaces the file only with a good fit.</summary>
    public static Calibration Calibrate(Settings settings, RunContext context)
    {
        var path = settings.Calibration.File ?? throw new InputException("calibration.file: this is needed, because it says where to store the result.");
        using var equipment = Equipment.Open(settings, context, default);
        using var measurement = new Measurement(equipment, SourceFactory.Options(settings), context, default);
        var calibration = new Calibrator(equipment, measurement, settings, context).Measure(equipment.FirstFrequencyHz);
        CalibrationFile.Write(path, calibration);
        return calibration;
    }

    private static int Run(Settings settings)
    {
        var calibration = Calibrate(settings, new(TimeProvider.System, Console.Error.WriteLine));
        double[] gainsDb = [.. calibration.PathResponse.Span.ToArray().Where(path => path != 0).Select(path => 20 * Math.Log10(path.Magnitude))];
        Console.WriteLine($"Measured {gainsDb.Length} paths, with gains from {gainsDb.Min():+0.0;-0.0;0.0} to {gainsDb.Max():+0.0;-0.0;0.0} dB. The fit leaves {calibration.Residual:0.0%} of the signal unexplained.");
        if (calibration.GuardSeconds is { } guard)
            Console.WriteLine($"Guard time: {guard:0.0000} s.{(settings.Network.GuardSeconds is { } set ? $" Runs use network.guardSeconds, {set} s, while that is set." : "")}");
        Console.WriteLine($"Stored in {settings.Calibration.File}.");
        return ExitStatus.Done;
    }
}
