using Spectre.Console;

namespace Pipeline.Host.Progress;

/// <summary>A bar at the foot of a terminal, with messages scrolling above it. It is wiped when the work ends.</summary>
internal static class ProgressBar
{
    /// <param name="terminal">Where to draw.</param>
    /// <param name="step">Waits a moment, printing through the action that it is given; returns the state, or null at the end.</param>
    public static void Show(TextWriter terminal, Func<Action<string>, (double Fraction, string Text)?> step)
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal),
            Interactive = InteractionSupport.Yes,
            Ansi = AnsiSupport.Yes,
            Enrichment = new() { UseDefaultEnrichers = false },
        };
        var console = AnsiConsole.Create(settings);
        console.Progress().AutoRefresh(false).AutoClear(true).Columns(new ProgressBarColumn { Width = 30 }, new TaskDescriptionColumn()).Start(display =>
        {
            var bar = display.AddTask("starting", maxValue: 1);
            while (step(line => console.WriteLine(line)) is var (fraction, text))
            {
                bar.Value = fraction;
                bar.Description = Markup.Escape(text);
                display.Refresh();
            }
        });
    }
}
