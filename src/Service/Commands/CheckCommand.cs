using System.CommandLine;
using AdaptiveDoa.Service.Configuration;

namespace AdaptiveDoa.Service.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Validates a configuration and describes the array, without touching hardware.");
        CommonOptions.AddTo(command);
        command.SetAction(parse => ExitStatus.Guard(() =>
        {
            foreach (var (topic, text) in SettingsReport.Describe(CommonOptions.Load(parse), warning => Console.Error.WriteLine($"warning: {warning}")))
                Console.WriteLine($"{topic,-13}{text}");
            return ExitStatus.Done;
        }));
        return command;
    }
}
