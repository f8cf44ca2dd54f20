using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>Puts the service together, and runs it until its stream ends or it is told to stop.</summary>
internal static class ServiceHost
{
    public static IHost Build(RunOptions options, RunContext context, Messages messages)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        AddEngine(builder.Services, builder.Logging, options, context, messages);
        return builder.Build();
    }

    public static async Task RunAsync(IHost host)
    {
        var service = host.Services.GetRequiredService<EngineService>();
        await host.StartAsync();
        await host.WaitForShutdownAsync();
        service.ThrowIfFailed();
        var messages = host.Services.GetRequiredService<Messages>();
        if (host.Services.GetService<SimulationSummary>()?.Text is { } summary)
            messages.Say(summary);
        foreach (var (name, lost) in host.Services.GetRequiredService<RecordHub>().Lost.Where(output => output.Value > 0))
            messages.Say($"{lost} records did not reach the output \"{name}\".");
    }

    private static void AddEngine(IServiceCollection services, ILoggingBuilder logging, RunOptions options, RunContext context, Messages messages)
    {
        // The host's own failures come back as exceptions, and are told once, by the command.
        logging.ClearProviders().AddProvider(messages).SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        services.AddSystemd();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10));
        services.AddSingleton(options).AddSingleton(context).AddSingleton(context.Time).AddSingleton(messages).AddSingleton<RecordHub>();
        services.AddHosted<EngineService>().AddHosted<Watchdog>();
        if (options.Output is not null)
            services.AddHosted<RecordFileOutput>();
        if (options.Output != "-")
            services.AddHosted<TerminalOutput>();
        if (options.Settings.Source.Type == SourceType.Simulated)
            services.AddHosted<SimulationSummary>();
    }

    /// <summary>A hosted service that others can also ask for by its type.</summary>
    public static IServiceCollection AddHosted<T>(this IServiceCollection services) where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
