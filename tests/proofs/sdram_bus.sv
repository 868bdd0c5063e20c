// The SDRAM's driver never drives the data bus before the chip's mode is loaded, nor while the chip
// answers a READ.
//
// The chip takes a command in the middle of its clock. At a CAS latency of 2 it drives from the
// middle of the next clock until tHZ after the middle of the one after that. tHZ is under half a
// clock, so the two clocks after a READ are the chip's.

module proof (
`ifdef LEMMAS
    input sequencer_now_advance, sequencer_now_activate, sequencer_now_precharge_previous,
    input sequencer_now_precharge_all, sequencer_now_refresh, sequencer_now_load_mode,
    input sequencer_before_precharge_all_delayed, sequencer_after_precharge_all_delayed,
    input sequencer_after_load_mode_delayed, sequencer_after_activate_delayed,
    input [3:0] sequencer_after_refresh_delayed,
    input sequencer_flags_new_token, sequencer_flags_refreshed, sequencer_flags_awake, sequencer_flags_refresh_due,
    input sequencer_flags_initialised, tiles_last_was_read, tiles_change_turns_bus,
    input tiles_first_read, tiles_first_write, tiles_second_read, tiles_second_write,
`endif
    input clock, memory_request_read, memory_request_write, ram_cs_n, ram_ras_n, ram_cas_n, ram_we_n,
    input [15:0] data_buffer_drive
);
    wire drives = |data_buffer_drive;
    wire [3:0] command = {ram_cs_n, ram_ras_n, ram_cas_n, ram_we_n};

    reg [1:0] chip_drives = 0;
    reg mode_loaded = 0, has_read = 0;
    always @(posedge clock) begin
        chip_drives <= {chip_drives[0], command == 4'b0101};
        mode_loaded <= mode_loaded || command == 4'b0000;
        has_read <= has_read || chip_drives;
    end

    always @* begin
        // Proved in word_port.sv.
        assume (!(memory_request_read && memory_request_write));

        assert (!(drives && (chip_drives || !mode_loaded)));
        cover (has_read && drives);
    end

`ifdef LEMMAS
    wire initialised = sequencer_flags_initialised, awake = sequencer_flags_awake;
    wire refresh_due = sequencer_flags_refresh_due;
    wire [1:0] first = {tiles_first_write, tiles_first_read}, second = {tiles_second_write, tiles_second_read};
    wire turns_bus = tiles_change_turns_bus, last_was_read = tiles_last_was_read;
    wire [4:0] working = {
        sequencer_now_advance, sequencer_now_activate, sequencer_now_precharge_previous,
        sequencer_after_load_mode_delayed, sequencer_after_activate_delayed
    };
    wire [6:0] starting = {
        sequencer_now_refresh, sequencer_now_load_mode, sequencer_flags_refreshed, sequencer_after_refresh_delayed
    };
    wire [3:0] precharging = {
        sequencer_flags_new_token, sequencer_now_precharge_all,
        sequencer_before_precharge_all_delayed, sequencer_after_precharge_all_delayed
    };

    always @* begin
        // One token goes round the sequencer, and reaches no access before LOAD MODE.
        assert ($onehot0({working, starting, precharging}));
        if (!mode_loaded && command != 4'b0000) begin
            assert (!initialised && working == 0);
            if (precharging != 0 || (awake && starting == 0)) assert (refresh_due);
        end
        // A write that follows a read is marked.
        assert (first != 2'b11 && second != 2'b11);
        if (first != 0) assert (last_was_read == first[0]);
        if (second[0]) assert (last_was_read || (first[1] && turns_bus));
    end
`endif
endmodule
