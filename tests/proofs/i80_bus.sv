// The whole controller, from power-up, never drives the i80 data bus while the host does.
// A step is half a clock, and the host's pins may change at any step.

module proof (input clk_sys, i80_cs_n, i80_rd_n, controller_drives);
    (* anyseq *) wire host_drives;
    reg clock = 0;
    always @($global_clock) clock <= !clock;
    always @* assume (clk_sys == clock);

    wire reading = !i80_cs_n && !i80_rd_n;
    reg [1:0] was_reading = 0;
    reg answered = 0;
    always @($global_clock) begin
        was_reading <= {was_reading[0], reading};
        answered <= answered || controller_drives;
    end

    always @* begin
        // The host lets go for a read, and for one clock after it.
        if (reading || was_reading) assume (!host_drives);

        assert (!(host_drives && controller_drives));
        cover (answered && host_drives);
    end
endmodule
